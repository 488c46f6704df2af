using NodaTime;
using StorageEval.Core.Time;

namespace StorageEval.Tests.Core;

public class TimelineTests
{
    private static readonly Timeline Year2024 = new(
        DateTimeZoneProviders.Tzdb["America/Chicago"],
        Instant.FromUtc(2024, 1, 1, 6, 0),
        Steps.Hour,
        8784
    );

    [Theory]
    [InlineData(3, 10, 23)]
    [InlineData(2, 29, 24)]
    [InlineData(11, 3, 25)]
    public void Local_days_follow_the_clock_changes(int month, int day, int hours) =>
        Assert.Equal(hours, Year2024.Days().Single(range => range.Date == new LocalDate(2024, month, day)).Count);

    [Fact]
    public void The_two_autumn_hours_have_different_stamps()
    {
        var first = Year2024.Days().Single(range => range.Count == 25).First;

        Assert.Equal("2024-11-03T01:00:00-05:00", Year2024.Stamp(first + 1));
        Assert.Equal("2024-11-03T01:00:00-06:00", Year2024.Stamp(first + 2));
    }

    [Fact]
    public void Months_cover_the_timeline() =>
        Assert.Equal(
            [744, 696, 743, 720, 744, 720, 744, 744, 720, 744, 721, 744],
            Year2024.Months().Select(month => month.Count)
        );
}

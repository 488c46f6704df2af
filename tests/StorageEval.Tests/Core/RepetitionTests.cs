using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Tests.Core;

public class RepetitionTests
{
    [Theory]
    [InlineData("2024-03-09T00:00:00Z", 86_400)]
    [InlineData("2024-11-02T00:00:00Z", 86_400)]
    [InlineData("2024-11-02T00:00:00Z", 200)]
    [InlineData("2024-07-21T00:00:00Z", 200)]
    public void A_remembered_shift_is_the_one_that_would_be_worked_out_afresh(string from, int seconds)
    {
        var (zone, series) = (
            DateTimeZoneProviders.Tzdb["America/New_York"],
            new TimeSeries(Instant.FromUtc(2024, 7, 22, 4, 1, 10), Duration.FromSeconds(2), new double[seconds / 2])
        );
        var (kept, first) = (
            new Repetition(series, zone, default),
            NodaTime.Text.InstantPattern.General.Parse(from).Value.ToUnixTimeSeconds()
        );

        for (var second = first; second < first + (3 * 86_400); second += 37)
            Assert.Equal(new Repetition(series, zone, default).SourceSecond(second), kept.SourceSecond(second));
    }
}

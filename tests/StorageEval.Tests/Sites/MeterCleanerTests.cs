using NodaTime;
using StorageEval.Studies.Common.Sites;
using StorageEval.Tests.Tariffs;

namespace StorageEval.Tests.Sites;

public class MeterCleanerTests
{
    private static readonly MeterCleaner Cleaner = new(
        new CleaningSettings(),
        TariffCase.Days(new LocalDate(2024, 1, 1), 14)
    );

    [Fact]
    public void A_gap_takes_the_mean_of_the_neighbouring_days_of_its_type()
    {
        const int MondayMorning = 9,
            FridayNoon = (4 * 24) + 12;
        double[] loadKw =
        [
            .. Enumerable
                .Range(0, 14 * 24)
                .Select(step => step is MondayMorning or FridayNoon ? double.NaN : 100.0 + step),
        ];

        var meter = Cleaner.Clean("a", loadKw);

        Assert.Equal(2, meter.MissingHours);
        Assert.Equal(100 + MondayMorning + 24, meter.LoadKw[MondayMorning]);
        Assert.Equal(100 + (((FridayNoon - 24) + (FridayNoon + 72)) / 2), meter.LoadKw[FridayNoon]);
    }

    [Theory]
    [InlineData(14, 0.4, 0, "min_peak_kw")]
    [InlineData(-20, 2, 0, "min_mean_kw")]
    [InlineData(50, 1, 49, "max_missing_days")]
    [InlineData(50, 0, 0, "no peak")]
    [InlineData(50, 1, 48, null)]
    public void An_unfit_meter_is_left_out_with_its_reason(
        double baseKw,
        double kwPerHour,
        int missingHours,
        string? reason
    )
    {
        var meter = Cleaner.Clean(
            "a",
            [
                .. Enumerable
                    .Range(0, 14 * 24)
                    .Select(step => step < missingHours ? double.NaN : baseKw + (kwPerHour * (step % 24))),
            ]
        );

        Assert.Equal(reason is null, meter.Reason is null);
        Assert.Contains(reason ?? "", meter.Reason ?? "", StringComparison.Ordinal);
    }

    [Fact]
    public void A_load_that_only_switches_on_and_off_is_left_out() =>
        Assert.Contains(
            "drop_on_off",
            Cleaner
                .Clean("pump", [.. Enumerable.Range(0, 14 * 24).Select(step => (step % 7 < 3 ? 80.0 : 2) + (step % 2))])
                .Reason,
            StringComparison.Ordinal
        );
}

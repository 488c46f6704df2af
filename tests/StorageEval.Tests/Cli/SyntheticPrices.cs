using NodaTime;
using StorageEval.Core;
using StorageEval.Core.Time;

namespace StorageEval.Tests.Cli;

/// <summary>Makes the bundled scenario's prices: a made-up market whose price follows demand less solar and wind output.</summary>
internal static class SyntheticPrices
{
    public static (string DayAhead, string RealTime) Year()
    {
        var zone = DateTimeZoneProviders.Tzdb["America/Chicago"];
        var year = new Timeline(
            zone,
            new LocalDate(2025, 1, 1).AtStartOfDayInZone(zone).ToInstant(),
            Duration.FromHours(1),
            8760
        );
        var random = new StableRandom(1, "synthetic prices");
        List<string> dayAhead = ["interval_start,synthetic_price"],
            realTime = [dayAhead[0]];
        double weather = 0,
            wind = 0,
            surprise = 0;
        for (var index = 0; index < year.Count; index++)
        {
            // Weather lasts for days, wind for a day, and a forecast's error for hours.
            weather = Drift(weather, 0.99, random);
            wind = Drift(wind, 0.96, random);
            surprise = Drift(surprise, 0.7, random);
            var netLoad = NetLoad(year.LocalStartOf(index), weather, wind);
            var outage = random.Uniform() < 0.02 * netLoad ? random.Uniform(0.1, 0.45) : 0;
            dayAhead.Add($"{year.Stamp(index)},{Price(netLoad) + random.Normal():F2}");
            realTime.Add(
                $"{year.Stamp(index)},{Price(netLoad - 0.01 + (0.035 * surprise) + outage) + (2 * random.Normal()):F2}"
            );
        }

        return (string.Join('\n', dayAhead) + "\n", string.Join('\n', realTime) + "\n");
    }

    /// <summary>The next value of a standard normal process that keeps a share of its last one.</summary>
    public static double Drift(double last, double kept, StableRandom random) =>
        (kept * last) + (Math.Sqrt(1 - (kept * kept)) * random.Normal());

    /// <summary>As a share of the conventional plants' capacity.</summary>
    private static double NetLoad(LocalDateTime time, double weather, double wind)
    {
        var summer = Bell(time.DayOfYear, 208, 48);
        var winter = Bell(time.DayOfYear, 20, 35) + Bell(time.DayOfYear, 385, 35);
        var demand =
            0.46
            + (0.1 * summer)
            + (0.08 * winter)
            + (weather * (0.02 + (0.05 * (summer + winter))))
            + ((0.08 + (0.12 * winter)) * Bell(time.Hour, 7, 1.8))
            + ((0.06 + (0.14 * summer)) * Bell(time.Hour, 15, 4))
            + (0.19 * Bell(time.Hour, 18.5 + summer, 2))
            - (time.DayOfWeek >= IsoDayOfWeek.Saturday ? 0.05 : 0);
        var solar = (0.3 - (0.1 * winter)) * Bell(time.Hour, 12.5, 2.7);
        return demand - solar - (0.055 * wind);
    }

    /// <summary>A supply curve: negative in surplus, gentle in the middle, and steep up to a cap in scarcity.</summary>
    private static double Price(double netLoad) =>
        Math.Clamp(
            (62 * netLoad) - (220 * Math.Max(0, 0.22 - netLoad)) + (30 * Math.Exp(10 * (netLoad - 0.85))),
            -40,
            900
        );

    public static double Bell(double value, double centre, double width) =>
        Math.Exp(-0.5 * Math.Pow((value - centre) / width, 2));
}

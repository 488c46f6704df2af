using NodaTime;
using StorageEval.Core;
using StorageEval.Core.Time;

namespace StorageEval.Tests.Sites;

/// <summary>Makes the bundled scenarios' loads: made-up buildings with opening hours, cooling, and bursts from large machines.</summary>
internal static class SyntheticMeters
{
    private static readonly Building[] Buildings =
    [
        new("bakery", BaseKw: 25, OpenKw: 45, Opens: 3, Closes: 13, OpenDays: 7, BurstKw: 45, CoolingKw: 8),
        new("foundry", BaseKw: 120, OpenKw: 200, Opens: 6, Closes: 22, OpenDays: 5, BurstKw: 260, CoolingKw: 10),
        new("hotel", BaseKw: 130, OpenKw: 70, Opens: 16, Closes: 23, OpenDays: 7, BurstKw: 25, CoolingKw: 70),
        new("kiosk", BaseKw: 3, OpenKw: 6, Opens: 7, Closes: 19, OpenDays: 6, BurstKw: 3, CoolingKw: 2),
        new("office", BaseKw: 60, OpenKw: 150, Opens: 8, Closes: 18, OpenDays: 5, BurstKw: 10, CoolingKw: 90),
        new("school", BaseKw: 30, OpenKw: 90, Opens: 7, Closes: 15, OpenDays: 5, BurstKw: 40, CoolingKw: 40),
        new("supermarket", BaseKw: 190, OpenKw: 80, Opens: 7, Closes: 22, OpenDays: 7, BurstKw: 20, CoolingKw: 60),
        new("workshop", BaseKw: 15, OpenKw: 50, Opens: 7, Closes: 17, OpenDays: 6, BurstKw: 70, CoolingKw: 10),
    ];

    /// <summary>A column of whole kW for each building, from Monday 1 January 2024. It has no stamps, which keeps the file small.</summary>
    public static string Table(int days, int stepMinutes)
    {
        var timeline = new Timeline(
            DateTimeZone.Utc,
            Instant.FromUtc(2024, 1, 1, 0, 0),
            Duration.FromMinutes(stepMinutes),
            days * 1440 / stepMinutes
        );
        var random = new StableRandom(1, "synthetic meters");
        var heat = Enumerable
            .Range(0, days)
            .Select(day => random.Uniform(0.5, 1) * (0.6 - (0.4 * Math.Cos(2 * Math.PI * (day - 20) / 366))))
            .ToArray();
        var rows = Enumerable
            .Range(0, timeline.Count)
            .Select(timeline.LocalStartOf)
            .Select(time =>
                string.Join(
                    ',',
                    Buildings.Select(building => $"{building.LoadKw(time, heat[time.DayOfYear - 1], random):F0}")
                )
            );
        return string.Join('\n', rows.Prepend(string.Join(',', Buildings.Select(building => building.Name)))) + "\n";
    }

    private sealed record Building(
        string Name,
        double BaseKw,
        double OpenKw,
        int Opens,
        int Closes,
        int OpenDays,
        double BurstKw,
        double CoolingKw
    )
    {
        public double LoadKw(LocalDateTime time, double heat, StableRandom random)
        {
            var hour = time.Hour + (time.Minute / 60.0);
            var open =
                (int)time.DayOfWeek <= OpenDays ? Math.Clamp(Math.Min(hour - Opens + 1, Closes - hour), 0, 1) : 0;
            var burstKw = random.Uniform() < 0.04 * open ? BurstKw * random.Uniform(0.3, 1) : 0;
            var coolingKw = CoolingKw * heat * Math.Exp(-Math.Pow((hour - 15) / 4, 2));
            return ((BaseKw + (OpenKw * open) + coolingKw) * random.Uniform(0.96, 1.04)) + burstKw;
        }
    }
}

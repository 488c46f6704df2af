using StorageEval.Core.Auditing;
using StorageEval.Core.Grids;
using StorageEval.Markets.Supply.Grid;

namespace StorageEval.Tests.Grids;

/// <summary>Builds small grids, and clears them under audit.</summary>
internal static class TestGrid
{
    public static readonly UnitState LongOff = new(false, UnitState.LongAgoHours, 0);

    public static Generator Unit(double maxMw, double costPerMwh, double minMw = 0, int bus = 0) =>
        new($"{maxMw} MW at {costPerMwh}", bus, [new(minMw, minMw * costPerMwh), new(maxMw, maxMw * costPerMwh)])
        {
            Reserves = ["up", "down"],
        };

    public static Branch Line(int from, int to, double limitMw = double.PositiveInfinity) =>
        new($"{from} to {to}", from, to, 1000)
        {
            MinMw = -limitMw,
            MaxMw = limitMw,
            EmergencyMw = limitMw,
        };

    /// <summary>Hourly loads by bus.</summary>
    public static GridSetup Of(double[][] loadMw, Generator[] units, params Branch[] branches) =>
        new(
            new PowerGrid(
                [.. loadMw.Select((_, bus) => new Bus($"{(char)('A' + bus)}", new Profile(1, bus)))],
                0,
                branches,
                [],
                units,
                [],
                []
            ),
            Array.ConvertAll(loadMw, values => new GridSeries(3600, values)),
            new GridRules()
        );

    public static GridSetup WithReserve(
        this GridSetup setup,
        double mw,
        double shortagePrice = 1000,
        double? responseMinutes = null
    ) =>
        setup with
        {
            Grid = setup.Grid with
            {
                Reserves =
                [
                    new("up", true, new Profile(mw), [0])
                    {
                        ShortagePrice = shortagePrice,
                        ResponseMinutes = responseMinutes,
                    },
                ],
            },
        };

    /// <summary>All the steps as one day-ahead auction.</summary>
    public static DayAheadResult Clear(this GridSetup setup, StorageBids? bids = null)
    {
        var market = new GridMarket(setup);
        var steps = setup.Forecasts.Length == 0 ? 1 : (int)(setup.Forecasts[0].Seconds() / setup.Rules.StepSeconds);
        var result = market.ClearDayAhead(
            new GridDay("test", 0, steps),
            GridState.Initial(setup.Grid),
            bids ?? StorageBids.None
        );
        var priced = market.Price(result);
        Assert.Empty(Violations(setup, GridDayResult.Of(priced, null)));
        return priced;
    }

    public static List<GridDayResult> ClearDays(this GridSetup setup, int days, int stepsPerDay)
    {
        var market = new GridMarket(setup);
        var state = GridState.Initial(setup.Grid);
        var results = new List<GridDayResult>();
        for (var day = 0; day < days; day++)
        {
            results.Add(
                market.ClearWithoutStorage(new GridDay($"day {day + 1}", day * stepsPerDay, stepsPerDay), state)
            );
            Assert.Empty(Violations(setup, results[^1]));
            state = results[^1].Delivery().After();
        }

        return results;
    }

    public static List<string> Violations(GridSetup setup, GridDayResult day)
    {
        var log = new AuditLog("test");
        GridAudit.Check(new GridMarket(setup), day, log);
        return log.Violations;
    }

    public static GridAccounts Accounts(this GridSetup setup, DayAheadResult result) =>
        GridAccounts.Of(setup.Grid, GridDayResult.Of(result, null));

    public static double[] Output(this ClearedGrid day, int unit) =>
        Array.ConvertAll(day.Intervals, interval => interval.UnitMw[unit]);

    public static void AssertNear(double[] expected, double[] found, double tolerance = 1e-6) =>
        Assert.Equal(expected, found, (first, second) => Math.Abs(first - second) <= tolerance);
}

using StorageEval.Markets.Supply.Grid.Model.Decomposition;
using StorageEval.Tests.Grids.Reference;
using StorageEval.Tests.Markets;

namespace StorageEval.Tests.Grids;

/// <summary>
/// Holds drawn grids to programs over the whole system. <c>STORAGEEVAL_SEEDS</c> sets how many each test draws, and
/// <c>STORAGEEVAL_FIRST_SEED</c> where it begins. <c>STORAGEEVAL_FORMS</c> runs only so many forms of bid on each.
/// </summary>
public sealed class GridEconomicsTests(SharedSilo silo) : IClassFixture<SharedSilo>
{
    /// <summary>The share of the best saving that a form of bid may miss.</summary>
    private const double SavingTolerance = 0.001;

    /// <summary>Solvers' rounding, and the tokens that break ties, in costs of some hundred thousand.</summary>
    private const double MoneyTolerance = 0.1;

    /// <summary>In MW or MWh.</summary>
    private const double QuantityTolerance = 0.001;

    private const double LeastShareOfMonopolyProfit = 0.9;

    private static readonly string[] BidForms = ["operator", "schedule", "curve"];

    public static TheoryData<int> Seeds(int byDefault) => [.. SeedRange.OrFirst(byDefault)];

    [Theory]
    [MemberData(nameof(Seeds), 12)]
    public Task On_a_convex_grid_every_form_of_bid_reaches_the_least_cost(int seed) =>
        CheckConvexAsync(seed, new CaseDraws(seed).Convex());

    [Theory]
    [MemberData(nameof(Seeds), 2)]
    public Task So_does_a_fleet_that_is_dispatched_by_decomposition(int seed) =>
        CheckConvexAsync(seed, new CaseDraws(seed).ConvexWithFleet(DecomposedStores.MostWithOwnRows + 20));

    [Theory]
    [InlineData(106)] // A quadratic cost's slope must not move a store from its award.
    [InlineData(129)] // Nor must the energy that sustains its reserves.
    [InlineData(12462)] // Nor must it pay to overfill a store at a negative price.
    public Task So_it_does_on_grids_that_once_failed(int seed) =>
        On_a_convex_grid_every_form_of_bid_reaches_the_least_cost(seed);

    [Theory]
    [InlineData(1090)] // Real time must start no unit for energy that a store cannot use.
    [InlineData(2610)] // Nor one to overfill a store at midnight.
    [InlineData(1741)] // Nor must a store count on a start that is then given up.
    [InlineData(2013)] // The auction must not swap the units on which the owners planned, for a gain within the gap.
    [InlineData(2176)] // Nor must a store expect a unit that is kept on for an hour to run until midnight.
    [InlineData(12101)] // Nor hoard what a start saves, as if it were worth the mean price.
    [InlineData(21756)] // Or more than the lowest price.
    [InlineData(12634)] // A surplus that only wasting energy would avoid is not dumped for a gain within the gap.
    public Task So_it_is_on_grids_that_once_failed(int seed) =>
        CheckCommitmentAsync(seed, [new Trading("schedule", RealTimeMinutes: 60)]);

    [Theory]
    [MemberData(nameof(Seeds), 3)]
    public Task With_commitment_every_form_of_bid_is_within_its_reported_gap_of_the_least_cost(int seed) =>
        CheckCommitmentAsync(seed, EveryForm(realTimeMinutes: 60));

    [Theory]
    [MemberData(nameof(Seeds), 4)]
    public async Task A_monopolist_earns_most_of_the_monopoly_profit_and_no_less_than_by_competing(int seed)
    {
        var grid = new CaseDraws(seed).SteppedSupply();
        var monopoly = MonopolyProgram.Profit(grid);
        var competing = await silo.RunAsync(grid, new Trading("schedule"));
        double[] floors = [0, competing.Total("profit"), LeastShareOfMonopolyProfit * monopoly.Lower];
        var expected = new MoneyRange(floors.Max(), monopoly.Upper);
        var forms = EveryForm(grid.StepMinutes)
            .Where(trading => trading.Bids != "operator")
            .Select(trading => trading with { Conduct = "strategic" });

        await CheckAsync(seed, grid, forms, run => Outside("profit", run.Total("profit"), expected, MoneyTolerance));
    }

    private static IEnumerable<Trading> EveryForm(int realTimeMinutes) =>
        BidForms.SelectMany(bids => new[] { new Trading(bids), new Trading(bids, realTimeMinutes) });

    private static IEnumerable<string> Outside(string name, double value, MoneyRange range, double tolerance)
    {
        var isWithin = value >= range.Lower - tolerance && value <= range.Upper + tolerance;
        if (!isWithin)
            yield return $"{name} is {value:F2}, not {range.Lower:F2} to {range.Upper:F2} within {tolerance:F2}";
    }

    private static IEnumerable<string> FaultsOfDelivery(MemoryRun run)
    {
        var storedValues = run.Column("assets", "stored_energy_value");
        var leastProfit = run.Column("assets", "profit").Zip(storedValues, (profit, stored) => profit + stored).Min();
        if (leastProfit < -MoneyTolerance)
            yield return $"an asset loses {-leastProfit:F2}";

        (string Name, double Amount)[] unwanted =
        [
            ("shortfall_mwh", run.ShortfallMwh),
            ("lost_load_mwh", run.Total("lost_load_mwh")),
            ("surplus_mwh", run.Total("surplus_mwh")),
            ("reserve_shortage_mwh", run.Total("reserve_shortage_mwh")),
        ];
        foreach (var (name, amount) in unwanted.Where(one => one.Amount > QuantityTolerance))
            yield return $"{name} is {amount:F4}";
    }

    private static IEnumerable<string> DeviationFromAwards(MemoryRun run)
    {
        var awardsMw = run.Column("dispatch", "day_ahead_mw");
        var deviationMw = run.Column("dispatch", "mw").Zip(awardsMw, (mw, awardMw) => Math.Abs(mw - awardMw)).Max();
        if (deviationMw > QuantityTolerance)
            yield return $"the largest deviation from an award is {deviationMw:F4}";
    }

    private async Task CheckConvexAsync(int seed, GridCase grid)
    {
        var withoutStorage = LeastCostProgram.Solve(grid with { Stores = [] });
        var least = LeastCostProgram.Solve(grid);
        var allowed = (SavingTolerance * (withoutStorage.Upper - least.Lower)) + MoneyTolerance;

        // A finer real time could rightly do better at a negative price, by charging and discharging in turn, and with
        // reserves, by holding more of them early in a step that drains a store.
        var hasPositivePrices = grid.Buses == 1 && grid.Units.All(unit => unit.CostPerMwh > 0);
        var hasFinerRealTime = seed % 4 == 0 && hasPositivePrices && grid.Reserve is null;
        var realTimeMinutes = hasFinerRealTime ? grid.StepMinutes / 3 : grid.StepMinutes;

        await CheckAsync(seed, grid, EveryForm(realTimeMinutes), run =>
            Outside("baseline cost", run.Figure("baseline", "production_cost"), withoutStorage, MoneyTolerance)
                .Concat(Outside("cost", run.SystemCost, least, allowed))
                .Concat(FaultsOfDelivery(run))
                .Concat(DeviationFromAwards(run))
        );
    }

    private async Task CheckCommitmentAsync(int seed, IEnumerable<Trading> forms)
    {
        var grid = new CaseDraws(seed).WithCommitment();
        var least = LeastCostProgram.Solve(grid);

        await CheckAsync(seed, grid, forms, run =>
        {
            var withinGap = least with { Upper = least.Upper + run.Figure("solve", "gap_cost") };

            // Real time may start a unit that a commitment short of the best left off, or one that costs the same.
            return Outside("cost", run.SystemCost, withinGap, MoneyTolerance).Concat(FaultsOfDelivery(run));
        });
    }

    /// <summary>Runs every form before failing, and prints all that is needed to run the first that failed.</summary>
    private async Task CheckAsync(
        int seed,
        GridCase grid,
        IEnumerable<Trading> forms,
        Func<MemoryRun, IEnumerable<string>> faultsOf
    )
    {
        var faults = new List<(Trading Trading, string Text)>();
        Trading[] shuffled = [.. forms];
        new Random(seed).Shuffle(shuffled);
        foreach (var trading in shuffled.Take(SeedRange.Setting("STORAGEEVAL_FORMS", otherwise: shuffled.Length)))
        {
            try
            {
                var run = await silo.RunAsync(grid, trading);
                faults.AddRange(faultsOf(run).Select(fault => (trading, fault)));
            }
            catch (Exception failure) when (failure is not OperationCanceledException)
            {
                faults.Add((trading, failure.ToString()));
            }
        }

        if (faults.Count == 0)
            return;
        string[] lines =
        [
            .. faults.Select(fault => $"Seed {seed}, {fault.Trading}: {fault.Text}"),
            "--- scenario.yaml",
            CaseScenario.Text(grid, faults[0].Trading),
            .. CaseScenario.Files(grid).Select(file => $"--- {file.Name}\n{file.Text}"),
        ];
        Assert.Fail(string.Join('\n', lines));
    }
}

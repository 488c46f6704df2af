using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Markets.Supply.Grid.Storage;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Trials;

/// <summary>
/// One owner's most profitable schedule against its residual supply, as a mixed-integer program. In each step it picks
/// one point of that supply, and trades any quantity up to the point's at the point's price. A smaller quantity gets at
/// least as good a price, so the profit is never overstated, and it is exact on a supply of steps.
/// </summary>
/// <param name="trial">The conditions.</param>
/// <param name="standing">Gives the prices of reserves, and how those of its buses differ, which the owner takes as given.</param>
/// <param name="own">The owner's stores, at their costs.</param>
/// <param name="sellsReserves">Whether the reply offers any.</param>
internal sealed class MonopolyReply(TrialClearing trial, TrialRound standing, PlacedOffer[] own, bool sellsReserves)
{
    /// <summary>A reply is searched to this share of a typical turnover, or for so many nodes.</summary>
    private const double GapShare = 1e-5;

    private const int MaxNodes = 200;

    /// <summary>What a schedule is worth to an owner at some prices: of energy, then each reserve, by step.</summary>
    public static double ProfitOf(CostOffer offer, StoreSchedule schedule, double[][] prices, double stepHours)
    {
        var (asset, frame, _) = offer;
        double[] soldMw = [.. schedule.NetMw, .. schedule.ServiceMw.SelectMany(mw => mw)];
        var worth = Vectors.Plus([.. prices.SelectMany(byStep => byStep)], offer.PriceBonus);
        var perHour = Vectors.Dot(soldMw, worth) - (asset.WearCostPerMwh * schedule.NetMw.Sum(Math.Abs));
        var endMwh = new StoreCourse(asset, frame.StartMwh, stepHours).Levels(schedule.NetMw)[^1];
        return (stepHours * perHour) + frame.ValueOfEnding(endMwh);
    }

    /// <summary>Null if no schedule was found.</summary>
    public Result? To(ResidualSupply supply)
    {
        if (Solve(supply) is not { } rough)
            return null;
        supply.Refine(Vectors.Sum(rough.Schedules.Select(schedule => schedule.NetMw)));
        return Solve(supply) ?? rough;
    }

    /// <summary>The points that no farther one matches in price, on one side of zero.</summary>
    private static List<SupplyPoint> WorthChoosing(IEnumerable<SupplyPoint> points, int sign)
    {
        List<SupplyPoint> kept = [];
        foreach (var point in points.Where(point => sign * point.Mw > 0).OrderByDescending(point => sign * point.Mw))
        {
            if (kept.Count == 0 || sign * (point.Price - kept[^1].Price) > ResidualSupply.SamePrice)
                kept.Add(point);
        }

        return kept;
    }

    private Result? Solve(ResidualSupply supply)
    {
        var book = new OfferBook(
            trial.Window with
            {
                Steps = trial.Window.Steps[..trial.Steps],
            },
            Array.ConvertAll(own, placed => WithGivenPrices(placed, supply)),
            trial.Steps,
            trial.Terms
        );
        var mayWasteEnergy = supply.Points.Any(points => points.Exists(point => point.Price < 0));
        var stores = book.Window.Storage.Stores.Select(store =>
            store with
            {
                SellsReserves = sellsReserves,
                ChoosesDirections = mayWasteEnergy,
            }
        );
        var window = book.Window with { Storage = new StorageBids([], [.. stores]) };

        using var program = new IncrementalProgram();
        var storage = new StorageModel(
            program,
            window,
            StorePools.Exact(window.Storage.Stores),
            ModelPurpose.Commitment
        );
        for (var step = 0; step < trial.Steps; step++)
            AddMarket(program, Linear.Sum(storage.Balances.EnergyMw[step]), supply.Points[step]);

        var turnover =
            window.StepHours
            * supply.Points.Sum(points =>
                points.Select(point => Math.Abs(point.Mw * point.Price)).DefaultIfEmpty().Average()
            );
        var search = new IntegerSearch(GapShare * turnover, double.NegativeInfinity) { MaxNodes = MaxNodes };
        if (program.SolveInteger(search, window.Rules.TimeLimitSeconds).Best is not { } best)
            return null;
        return new Result(book.Schedules(storage.AwardsAt(best, best.Duals)), -best.Cost);
    }

    /// <summary>The owner's net sale is the sum of a quantity for each point, of which at most one is chosen.</summary>
    private void AddMarket(IncrementalProgram program, Linear netMw, List<SupplyPoint> points)
    {
        var tradedMw = new Linear();
        var chosen = new Linear();
        foreach (var (mw, price) in WorthChoosing(points, sign: 1).Concat(WorthChoosing(points, sign: -1)))
        {
            // A sale right up to the end of a step would be paid the price of the next.
            var mostMw = mw > 0 ? Math.Max(0, mw - TieBreaker.ClearanceMw(trial.Window.Grid)) : -mw;
            var isChosen = program.AddBinary();
            var quantityMw = program.AddColumn(0, mostMw, -Math.Sign(mw) * price * trial.Window.StepHours);
            program.AddAtMost(quantityMw, isChosen * mostMw);
            tradedMw.Add(quantityMw, Math.Sign(mw));
            chosen.Add(isChosen);
        }

        program.AddAtMost(chosen, 1);
        program.AddRow(0, netMw - tradedMw, 0);
    }

    /// <summary>The offer with a bonus for what its bus pays beyond the owner's mean, and for the price of each reserve.</summary>
    private PlacedOffer WithGivenPrices(PlacedOffer placed, ResidualSupply supply)
    {
        var offer = (CostOffer)placed.Offer;
        var intervals = standing.Cleared.Dispatched.Intervals;
        var prices = trial.PricesAt(placed.Bus, intervals);
        for (var step = 0; step < trial.Steps; step++)
            prices[0][step] -= Vectors.Dot(supply.BusShares, intervals[step].Prices);
        return placed with
        {
            Offer = offer with
            {
                PriceBonus = Vectors.Plus([.. prices.SelectMany(byStep => byStep)], offer.PriceBonus),
            },
        };
    }

    /// <summary>A schedule for each of the owner's stores, and the profit that the residual supply promises for them.</summary>
    public sealed record Result(StoreSchedule[] Schedules, double Profit);
}

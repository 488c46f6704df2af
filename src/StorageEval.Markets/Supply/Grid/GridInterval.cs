using StorageEval.Core.Grids;
using StorageEval.Markets.Participants.Generators;
using StorageEval.Markets.Rules;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Markets.Supply.Grid.Pricing;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>
/// One step of the grid as cleared. Each array follows the grid's list of buses, generators, renewables, lines or
/// products.
/// </summary>
internal sealed record GridInterval
{
    public required Conditions Conditions { get; init; }

    /// <summary>The locational marginal price of each bus, per MWh.</summary>
    public required double[] Prices { get; init; }

    /// <summary>The limits on branches that set those prices apart.</summary>
    public BindingLimit[] Limits { get; init; } = [];

    public required bool[] IsOn { get; init; }

    public required double[] UnitMw { get; init; }

    public required double[] RenewableMw { get; init; }

    /// <summary>Net discharge by bus.</summary>
    public required double[] StorageMw { get; init; }

    public required double[] LostLoadMw { get; init; }

    public required double[] SurplusMw { get; init; }

    public required double[] AngleRadians { get; init; }

    public required double[] FlowMw { get; init; }

    public required double[] DcFlowMw { get; init; }

    public required ClearedReserve[] Reserves { get; init; }

    /// <summary>The flow of a line, counting the branches and then the DC lines.</summary>
    public double LineMw(int line) => line < FlowMw.Length ? FlowMw[line] : DcFlowMw[line - FlowMw.Length];

    /// <summary>What storage at a bus is paid for a reserve: nothing, if it may not supply it.</summary>
    public double ReservePriceAt(int bus, int product, PowerGrid grid) =>
        grid.Reserves[product].Buses.Contains(bus) ? Reserves[product].Price : 0;

    /// <summary>The same dispatch at other prices, held to a market's limits.</summary>
    public GridInterval At(StepPrices prices, PriceLimits limits) =>
        this with
        {
            Prices = Array.ConvertAll(prices.Energy, limits.Clamp),
            Limits = prices.Limits,
            Reserves = [.. Reserves.Zip(prices.Reserves, (held, price) => held with { Price = Math.Max(0, price) })],
        };
}

/// <summary>
/// Who holds a reserve product in one step, and its price per MW and hour. A shortage is of the requirement: steps of a
/// demand curve that are not bought are none.
/// </summary>
internal sealed record ClearedReserve(
    double Price,
    double[] UnitMw,
    double[] RenewableMw,
    double StorageMw,
    double ShortageMw
)
{
    public double HeldMw() => UnitMw.Sum() + RenewableMw.Sum() + StorageMw;
}

/// <summary>One day of one market, and the state that it began in.</summary>
internal sealed record ClearedGrid(double StepHours, GridState Before, GridInterval[] Intervals)
{
    public GridState After() => Intervals.Aggregate(Before, (state, interval) => state.After(interval, StepHours));

    public double Mwh(Func<GridInterval, double> mwOf) => Intervals.Sum(mwOf) * StepHours;

    /// <summary>This dispatch, at the prices of another in the same steps.</summary>
    public ClearedGrid AtPricesOf(ClearedGrid priced)
    {
        var intervals = Intervals.Zip(priced.Intervals, (done, paid) =>
            done with
            {
                Prices = paid.Prices,
                Limits = paid.Limits,
                Reserves = [.. done.Reserves.Zip(paid.Reserves, (held, sold) => held with { Price = sold.Price })],
            }
        );
        return this with { Intervals = [.. intervals] };
    }
}

/// <summary>How far a commitment may be from the best.</summary>
/// <param name="Amount">The most that a better one could save, in money.</param>
/// <param name="ProductionCost">By the generators' offers, over the same steps, look-ahead included.</param>
/// <param name="TimedOut">Whether the time limit ended the search.</param>
internal sealed record CommitmentGap(double Amount, double ProductionCost, bool TimedOut)
{
    public double Share() => Amount <= 0 ? 0 : Amount / Math.Max(Math.Abs(ProductionCost), Amount);
}

/// <summary>A day-ahead auction's result.</summary>
/// <param name="Day">The steps that are traded.</param>
/// <param name="Lookahead">The steps after them, which bind no one.</param>
/// <param name="Awards">What storage was given.</param>
/// <param name="Gap">How good the commitment is.</param>
internal sealed record DayAheadResult(
    ClearedGrid Day,
    GridInterval[] Lookahead,
    StorageAwards Awards,
    CommitmentGap Gap
)
{
    /// <summary>What each generator offered. It holds for the day in both markets.</summary>
    public required GeneratorOffer[] Offers { get; init; }

    /// <summary>What was cleared, look-ahead included, before any commitment was decided.</summary>
    public required Window Window { get; init; }

    /// <summary>Null while the prices are those with the commitment fixed.</summary>
    public Repricing? Repricing { get; init; }

    /// <summary>The day at relaxed prices, if <see cref="GridRules.AlsoPricesRelaxed"/> asks for it.</summary>
    public ClearedGrid? RelaxedDay { get; init; }

    /// <summary>The day and its look-ahead as one run of steps.</summary>
    public ClearedGrid WithLookahead() => Day with { Intervals = [.. Day.Intervals, .. Lookahead] };
}

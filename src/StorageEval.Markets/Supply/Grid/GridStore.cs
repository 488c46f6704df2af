using StorageEval.Core.Assets;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>A store whose state of charge is in the clearing.</summary>
/// <param name="Bus">Where it is.</param>
/// <param name="Asset">Its ratings and its degradation cost.</param>
/// <param name="Frame">Its start, its end and any limits by step. An end without a value is met as nearly as ratings allow.</param>
/// <param name="Steps">How many steps it takes part in. Its arrays have an entry for each, or are empty.</param>
/// <param name="SellsReserves">Whether it may hold the products that its bus is eligible for.</param>
internal sealed record GridStore(int Bus, StorageAsset Asset, PlanFrame Frame, int Steps, bool SellsReserves = false)
{
    /// <summary>Per MWh. It breaks ties towards a schedule: above the error in the slope of a quadratic cost, and far below a cent.</summary>
    public const double TiePrice = 5e-4;

    /// <summary>Per MWh. It keeps a target strictly better than its neighbours, by more than any tie is broken.</summary>
    public const double TargetMargin = 2 * TiePrice;

    /// <summary>The step of the window at which it enters.</summary>
    public int FirstStep { get; init; }

    /// <summary>Whether it stands for the look-ahead, where it guides the commitment and wins no award.</summary>
    public bool IsAdvisory { get; init; }

    /// <summary>Per MWh charged, besides degradation.</summary>
    public double[] ChargeCosts { get; init; } = [];

    /// <summary>Per MWh discharged, besides degradation.</summary>
    public double[] DischargeCosts { get; init; } = [];

    /// <summary>Per MW and hour held, by product and then step.</summary>
    public double[][] ReserveCosts { get; init; } = [];

    /// <summary>The most that it holds, by product and then step.</summary>
    public double[][] MostReserveMw { get; init; } = [];

    /// <summary>A bidder's own curves, whose steps are its only costs; null where the costs above hold.</summary>
    public DayAheadBid? Curves { get; init; }

    /// <summary>The net power that it leaves only for a gain of more than <see cref="DeviationPrice"/>.</summary>
    public double[] PreferredMw { get; init; } = [];

    /// <summary>Per MWh, either way.</summary>
    public double DeviationPrice { get; init; }

    /// <summary>A schedule whose direction it takes in a step where it would run both ways, or below its minimum power.</summary>
    public double[] GuideMw { get; init; } = [];

    /// <summary>A schedule near the best, from which a decomposition starts.</summary>
    public double[] LikelyMw { get; init; } = [];

    /// <summary>Within this distance of its target, the store's end has <see cref="NearEndValue"/>.</summary>
    public double NearEndMwh { get; init; }

    public EndValue NearEndValue { get; init; }

    /// <summary>Whether a commitment must choose one direction for each step, with a binary variable.</summary>
    public bool ChoosesDirections { get; init; }

    public bool HasBinaries => ChoosesDirections || Asset.HasMinimumPower;

    /// <summary>Its power in both directions together.</summary>
    public double SizeMw => Asset.ChargeMw + Asset.DischargeMw;

    public double StartMwh => Math.Clamp(Frame.StartMwh, Asset.MinMwh, Asset.MaxMwh);

    private double CostPerMwhMoved => (Curves is null ? Asset.WearCostPerMwh : 0) + StorageBlockModel.TokenPrice;

    public StepLimits LimitsAt(int step) => Frame.Limits.Length == 0 ? StepLimits.Of(Asset) : Frame.Limits[step];

    /// <summary>Per MWh, with degradation.</summary>
    public double ChargeCostAt(int step) => CostPerMwhMoved + At(ChargeCosts, step);

    /// <inheritdoc cref="ChargeCostAt"/>
    public double DischargeCostAt(int step) => CostPerMwhMoved + At(DischargeCosts, step);

    /// <summary>The net power of its guide, or else of its preferred schedule.</summary>
    public double GuideMwAt(int step)
    {
        // A guide comes from a solver, so a trace of power means none.
        const double IdleShare = 1e-7;
        var mw = At(GuideMw.Length > 0 ? GuideMw : PreferredMw, step);
        return Math.Abs(mw) <= IdleShare * SizeMw ? 0 : mw;
    }

    /// <summary>In a step in which it would run both ways: its guide's direction, or else the one that moves more energy.</summary>
    public StoreDirection DirectionToKeep(int step, double chargeMw, double dischargeMw)
    {
        var leaningMw = (dischargeMw / Asset.DischargeEfficiency) - (chargeMw * Asset.ChargeEfficiency);
        var guideMw = GuideMwAt(step);
        var charges = guideMw == 0 ? leaningMw < 0 : guideMw < 0;
        return charges ? StoreDirection.ChargeOnly : StoreDirection.DischargeOnly;
    }

    /// <summary>The same store, for which each MWh sold is worth so much more than its price.</summary>
    public GridStore WithBonus(double[] perMwh)
    {
        if (perMwh.Length == 0)
            return this;
        return this with
        {
            ChargeCosts = Vectors.Plus(
                ChargeCosts.Length == 0 ? new double[Steps] : ChargeCosts,
                perMwh.AsSpan(0, Steps)
            ),
            DischargeCosts = Vectors.Plus(
                DischargeCosts.Length == 0 ? new double[Steps] : DischargeCosts,
                perMwh.AsSpan(0, Steps),
                -1
            ),
        };
    }

    /// <summary>
    /// The same store, bidding a value v for its stored energy in each step: it buys below v × charge efficiency and
    /// sells above v / discharge efficiency, less and plus degradation. Its end is then worth only what v leaves out.
    /// </summary>
    public GridStore WithEnergyValues(double[] perMwh)
    {
        if (perMwh.Length == 0)
            return this;
        var last = perMwh[Steps - 1];
        return this with
        {
            ChargeCosts = [.. perMwh.Take(Steps).Select(value => -value * Asset.ChargeEfficiency)],
            DischargeCosts = [.. perMwh.Take(Steps).Select(value => value / Asset.DischargeEfficiency)],
            Frame = Frame with
            {
                EndValue = Frame.EndValue is { } end
                    ? new EndValue(end.BelowPerMwh - last, end.AbovePerMwh - last)
                    : null,
            },
        };
    }

    private static double At(double[] values, int step) => values.Length == 0 ? 0 : values[step];
}

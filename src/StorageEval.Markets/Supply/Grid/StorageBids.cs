using StorageEval.Markets.Supply.Grid.Model;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>What storage brings to one auction.</summary>
internal sealed record StorageBids(GridBlock[] Blocks, GridStore[] Stores)
{
    public static StorageBids None { get; } = new([], []);

    /// <summary>Where several prices would clear the auction, it takes those nearest to these.</summary>
    public ExpectedPrice[] ExpectedPrices { get; init; } = [];

    /// <summary>
    /// By bus, the shares of an injection whose size is set between solves, to trace the residual supply; else empty.
    /// </summary>
    public double[] ProbeShares { get; init; } = [];

    /// <summary>A commitment sees the stores as about this many at most.</summary>
    public int MostPools { get; init; } = StorePools.MaxExactInCommitment;

    public bool IsEmpty => Blocks.Length + Stores.Length == 0;

    /// <summary>The same bids, for a solve that will come out near these awards.</summary>
    public StorageBids LikelyToRunAs(StorageAwards awards) =>
        this with
        {
            Stores = [.. Stores.Zip(awards.Stores, (store, award) => store with { LikelyMw = award.NetMw })],
        };
}

/// <summary>A quantity of which any part may be accepted.</summary>
/// <param name="Bus">Where it is.</param>
/// <param name="Step">Counted from the auction's first.</param>
/// <param name="Mw">Positive to sell, negative to buy.</param>
/// <param name="Price">Null for a self-schedule, which takes part at the floor or the cap.</param>
/// <param name="Product">The reserve that it sells; null for energy.</param>
internal readonly record struct GridBlock(int Bus, int Step, double Mw, double? Price = null, int? Product = null)
{
    public bool IsSchedule => Price is null && Product is null;
}

/// <summary>The price that owners expect in a step: of energy at a bus, or of a reserve product.</summary>
internal readonly record struct ExpectedPrice(int Bus, int Step, double Price, int? Product = null);

/// <summary>The MW accepted of each block, with its sign, and each store's schedule, in the order of the bids.</summary>
internal sealed record StorageAwards(double[] BlockMw, StoreAward[] Stores);

/// <summary>A store's schedule, in each of its own steps.</summary>
/// <param name="NetMw">Net discharge.</param>
/// <param name="ReserveMw">By product, then step.</param>
internal sealed record StoreAward(double[] NetMw, double[][] ReserveMw)
{
    /// <summary>What one more MWh in the store at the step's close would save, beyond what its bids say.</summary>
    public double[] EnergyValues { get; init; } = [];

    /// <summary>The part of each that comes from sustaining that step's own reserves.</summary>
    public double[] ValuesForReserves { get; init; } = [];

    /// <summary>The one way in which it was allowed to run, where it would have run both ways at once.</summary>
    public StoreDirection[] Directions { get; init; } = [];

    /// <summary>The schedule of a member that makes up this share of a pool.</summary>
    public StoreAward Part(double share)
    {
        if (share == 1)
            return this;
        return this with { NetMw = Scaled(NetMw), ReserveMw = Array.ConvertAll(ReserveMw, Scaled) };

        double[] Scaled(double[] mw) => Array.ConvertAll(mw, one => share * one);
    }
}

internal enum StoreDirection
{
    Either,
    ChargeOnly,
    DischargeOnly,
}

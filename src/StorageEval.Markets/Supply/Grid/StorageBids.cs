using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>What storage brings to one auction.</summary>
internal sealed record StorageBids(GridBlock[] Blocks, GridStore[] Stores)
{
    public static StorageBids None { get; } = new([], []);
}

/// <summary>A quantity of which any part may be accepted.</summary>
/// <param name="Bus">Where it is.</param>
/// <param name="Step">Counted from the auction's first.</param>
/// <param name="Mw">Positive to sell, negative to buy.</param>
/// <param name="Price">Null for a schedule, which is cut only to avoid lost load or surplus.</param>
/// <param name="Product">The reserve that it sells; null for energy.</param>
internal readonly record struct GridBlock(int Bus, int Step, double Mw, double? Price = null, int? Product = null)
{
    public bool IsSchedule => Price is null && Product is null;
}

/// <summary>A store that the operator schedules.</summary>
/// <param name="Bus">Where it is.</param>
/// <param name="Asset">Its ratings; it has no minimum power.</param>
/// <param name="Frame">
/// Its start, and the end that it is to reach as nearly as its ratings allow. It has no limits by step.
/// </param>
/// <param name="Steps">It stands idle in any later steps.</param>
/// <param name="SellsReserves">Whether it may hold the products that its bus is eligible for.</param>
internal sealed record GridStore(int Bus, StorageAsset Asset, PlanFrame Frame, int Steps, bool SellsReserves = false);

/// <summary>
/// The MW accepted of each block, with its sign, and each store's schedule, in the order of the bids.
/// </summary>
internal sealed record StorageAwards(double[] BlockMw, StoreAward[] Stores);

/// <summary>Net power by step, and reserve by product and then step.</summary>
internal sealed record StoreAward(double[] NetMw, double[][] ReserveMw);

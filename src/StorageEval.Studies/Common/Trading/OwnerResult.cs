using StorageEval.Markets;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Supply.Grid;

namespace StorageEval.Studies.Common.Trading;

/// <summary>How one aggregator's assets fared over a run. Checkpoints store it.</summary>
/// <param name="Name">The aggregator's.</param>
/// <param name="Earned">By all its assets.</param>
/// <param name="EndsElsewhere">Whether any of them ended away from its initial state of charge.</param>
/// <param name="StoredEnergyValue">Null where no price is known to value it by, as on a price history.</param>
internal sealed record OwnerResult(string Name, Earnings Earned, bool EndsElsewhere, double? StoredEnergyValue)
{
    /// <summary>Profit, with the change in stored energy as far as it is valued.</summary>
    public double Surplus => Earned.Profit() + (StoredEnergyValue ?? 0);

    /// <summary>Each owner's, given every asset's final state and, on a grid, its accounts.</summary>
    public static OwnerResult[] Of(MarketSetup setup, SavedAsset[] ends, GridAccounts? grid)
    {
        List<OwnerResult> parts = [];
        var first = 0;
        foreach (var portfolio in setup.Portfolios)
        {
            var assets = portfolio.Assets.Zip(new ArraySegment<SavedAsset>(ends, first, portfolio.Assets.Length));
            parts.Add(
                new OwnerResult(
                    portfolio.Aggregator,
                    Earnings.Sum(assets.Select(asset => asset.Second.Earned)),
                    assets.Any(asset => StoredEnergy.HasChanged(asset.First, asset.Second)),
                    grid?.LastDayPrices is null
                        ? null
                        : assets.Sum(asset => StoredEnergy.Value(asset.First, asset.Second, portfolio.Node, grid))
                )
            );
            first += portfolio.Assets.Length;
        }

        return [.. parts.GroupBy(part => part.Name, (name, ofOwner) => Sum(name, [.. ofOwner]))];
    }

    public static OwnerResult Sum(string name, OwnerResult[] parts) =>
        new(
            name,
            Earnings.Sum(parts.Select(part => part.Earned)),
            parts.Any(part => part.EndsElsewhere),
            parts.Any(part => part.StoredEnergyValue is null) ? null : parts.Sum(part => part.StoredEnergyValue)
        );
}

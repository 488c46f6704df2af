using StorageEval.Core.Assets;
using StorageEval.Core.Finance;
using StorageEval.Core.Results;
using StorageEval.Core.Technologies;

namespace StorageEval.Studies.Common.Finance;

/// <summary>Checked finance settings: which assets are appraised, at what costs and on what terms.</summary>
internal sealed record FinancePlan(
    FinanceTerms Terms,
    IReadOnlyList<FinancedAsset> Assets,
    IReadOnlyList<string> Services,
    string Currency
)
{
    public IEnumerable<string> AssetNames => Assets.Select(financed => financed.Asset.Name);

    public FinanceBooks Open(IResultTables tables) => new(this, tables);
}

/// <summary>An asset with its technology, and that technology's costs after the scenario's changes.</summary>
internal sealed record FinancedAsset(StorageAsset Asset, Technology? Technology, CostsAndLife Costs)
{
    /// <summary>The power equipment is priced at the larger of the two ratings.</summary>
    public double PowerKw => 1000 * Math.Max(Asset.ChargeMw, Asset.DischargeMw);

    public double EnergyKwh => 1000 * Asset.EnergyMwh;
}

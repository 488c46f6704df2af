using StorageEval.Core.Input;
using StorageEval.Markets.Participants;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.Market;

internal sealed class AggregatorSettings : BiddingSettings
{
    public required string Name { get; set; }

    public Conduct Conduct { get; set; } = Conduct.Competitive;

    public required FleetSettings Assets { get; set; }
}

/// <summary>Assets written in place, the path of a table with the same keys as columns, or distributions to draw them from.</summary>
internal sealed class FleetSettings : RowsSettings<MarketAssetSettings>
{
    public FleetGenerator? Generate { get; set; }

    internal override void Complete(Findings findings)
    {
        if (new object?[] { List, File, Generate }.Count(form => form is not null) != 1)
            findings.Refuse(Place, "give a list of assets, the path of a table, or 'generate'.");
    }
}

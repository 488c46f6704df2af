using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Markets;
using StorageEval.Markets.Supply.Grid;

namespace StorageEval.Studies.Common.Trading;

/// <summary>An asset in a market, which on a grid stands at a bus.</summary>
internal sealed class MarketAssetSettings : AssetSettings
{
    public string? Bus { get; set; }
}

/// <summary>Finds the nodes at which a fleet stands.</summary>
internal static class GridFleet
{
    private const string NeedsGrid = "only a grid has buses; remove 'bus', or give 'market.grid'.";

    public static int BusIndex(PowerGrid grid, string name, Place place) =>
        Array.FindIndex(grid.Buses, bus => bus.Name == name) is >= 0 and var index
            ? index
            : throw new InputException(place, GridBuilder.UnknownBus(name, grid.Buses));

    /// <summary>The first node, after reporting a problem.</summary>
    public static int NodeOf(MarketAssetSettings asset, MarketSetup markets, Findings findings)
    {
        var node = asset.Bus is null ? 0 : Array.IndexOf(markets.Nodes, asset.Bus);
        if (asset.Bus is null && markets.Nodes.Length > 1)
            findings.Refuse(
                asset.Place,
                $"asset {Spelling.Quote(asset.Name)} needs a 'bus', such as {Spelling.Quote(markets.Nodes[0])}."
            );
        else if (asset.Bus is not null && (markets.Grid is null || node < 0))
            findings.Refuse(
                asset.PlaceOf(nameof(asset.Bus)),
                markets.Grid is null ? NeedsGrid : GridBuilder.UnknownBus(asset.Bus, markets.Grid!.Grid.Buses)
            );
        return Math.Max(node, 0);
    }

    /// <summary>The nodes over which a made-up fleet is spread: those named, or else every bus that has load.</summary>
    public static int[] Spread(List<string>? buses, MarketSetup markets, Place place)
    {
        if (markets.Grid?.Grid is not { } grid)
            return buses is null ? [0] : throw new InputException(place, NeedsGrid);
        if (buses is not null && (buses.Count == 0 || buses.Distinct().Count() < buses.Count))
            throw new InputException(place, "give at least one bus, and none twice.");
        int[] nodes = buses is null
            ? [.. Enumerable.Range(0, grid.Buses.Length).Where(bus => grid.Buses[bus].Load.Scale > 0)]
            : [.. buses.Select(name => BusIndex(grid, name, place)).Order()];
        return nodes.Length > 0 ? nodes : [grid.ReferenceBus];
    }
}

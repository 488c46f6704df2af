using StorageEval.Core.Numerics;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.NodeScreening;

/// <summary>The nodes from the most profitable down, with their places by exact and by estimated profit.</summary>
internal sealed class NodeRanking
{
    private readonly double _kwYears;

    public NodeRanking(IReadOnlyList<NodeRow> rows, double kwYears)
    {
        var exact = Places(rows.Select(row => row.Profit));
        var estimated = Places(rows.Select(row => row.EstimatedProfit));
        _kwYears = kwYears;
        Nodes =
        [
            .. rows.OrderByDescending(row => row.Profit)
                .Select(row => (row, exact[row.Profit].First, estimated[row.EstimatedProfit].First)),
        ];
        RankCorrelation = LineFit
            .Through([.. rows.Select(row => (exact[row.Profit].Middle, estimated[row.EstimatedProfit].Middle))])
            .Correlation;
    }

    /// <summary>Equal profits share a rank.</summary>
    public IReadOnlyList<(NodeRow Row, int Rank, int EstimatedRank)> Nodes { get; }

    /// <summary>Spearman's; null if the nodes are all alike.</summary>
    public double? RankCorrelation { get; }

    public double MedianProfit => Nodes.Select(node => node.Row.Profit).Median();

    public double PerKwYear(double profit) => profit / _kwYears;

    private static Dictionary<double, (int First, double Middle)> Places(IEnumerable<double> profits) =>
        profits
            .OrderDescending()
            .Index()
            .GroupBy(place => place.Item, place => place.Index + 1)
            .ToDictionary(equal => equal.Key, equal => (equal.Min(), equal.Average()));
}

using StorageEval.Core.Auditing;
using StorageEval.Markets.Participants.Assets;

namespace StorageEval.Markets.Participants.Aggregators;

/// <summary>A portfolio's settled day, and what the audit found in it.</summary>
/// <param name="Total">Its assets' dispatch, added up.</param>
/// <param name="ChargingMw">The power of the assets that charge, in each delivery step.</param>
/// <param name="EachAsset">Empty unless the run reports each asset.</param>
/// <param name="Watched">The statements of the watched assets.</param>
/// <param name="Earned">By all its assets.</param>
/// <param name="AuditChecks">How many rules were tested.</param>
/// <param name="Violations">The ones that were broken.</param>
internal sealed record PortfolioStatement(
    Dispatch Total,
    double[] ChargingMw,
    Dispatch[] EachAsset,
    AssetStatement[] Watched,
    Earnings Earned,
    long AuditChecks,
    string[] Violations
)
{
    /// <inheritdoc cref="Storage.PlanSolvers.LargestGap"/>
    public double LargestPlanGap { get; init; }

    public static PortfolioStatement Of(AssetStatement[] statements, ShardAssignment shard, AuditLog log)
    {
        var each = Array.ConvertAll(statements, statement => statement.Dispatch);
        var watched =
            shard.WatchedAssets.Length == 0
                ? []
                : Array.FindAll(statements, statement => shard.WatchedAssets.Contains(statement.Dispatch.Name));
        return new PortfolioStatement(
            Dispatch.Sum(shard.Portfolio.Aggregator, each),
            ChargingMwOf(each),
            shard.ReportEachAsset ? each : [],
            watched,
            Earnings.Sum(statements.Select(statement => statement.Earned)),
            log.Checks,
            [.. log.Violations]
        );
    }

    public static PortfolioStatement Sum(IReadOnlyList<PortfolioStatement> parts) =>
        new(
            Dispatch.Sum(parts[0].Total.Name, [.. parts.Select(part => part.Total)]),
            Vectors.Sum(parts.Select(part => part.ChargingMw)),
            [.. parts.SelectMany(part => part.EachAsset)],
            [.. parts.SelectMany(part => part.Watched)],
            Earnings.Sum(parts.Select(part => part.Earned)),
            parts.Sum(part => part.AuditChecks),
            [.. parts.SelectMany(part => part.Violations)]
        )
        {
            LargestPlanGap = parts.Max(part => part.LargestPlanGap),
        };

    private static double[] ChargingMwOf(Dispatch[] each)
    {
        var totalMw = new VectorSum();
        var chargingMw = new double[each[0].NetMw.Length];
        foreach (var dispatch in each)
        {
            for (var step = 0; step < chargingMw.Length; step++)
                chargingMw[step] = double.MaxNative(-dispatch.NetMw[step], 0);
            totalMw.Add(chargingMw);
        }

        return totalMw.Total();
    }
}

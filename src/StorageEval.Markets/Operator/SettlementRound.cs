using StorageEval.Core.Auditing;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Participants.Aggregators;
using StorageEval.Markets.Supply;

namespace StorageEval.Markets.Operator;

/// <summary>Has the assets settle a cleared day, and audits it.</summary>
internal sealed class SettlementRound(MarketSetup setup, ISupplySide supply, Fleet fleet)
{
    public async Task<DayResult> RunAsync(int day, ClearedDay[] nodes)
    {
        var statements = await fleet.AskAllAsync(async bidder =>
            PortfolioStatement.Sum(await bidder.AskAsync<Settle, PortfolioStatement>(new(nodes[bidder.Node])))
        );
        var withNodes = statements
            .Zip(fleet.Portfolios, (statement, bidder) => (Statement: statement, bidder.Node))
            .ToList();

        var log = new AuditLog(nodes[0].Date);
        var supplyReport = supply.CloseDay(day, nodes, log);
        foreach (var atNode in withNodes.GroupBy(one => one.Node, one => one.Statement))
            new BalanceAudit(nodes[atNode.Key], [.. atNode], log).Check();
        PortfolioDay[] portfolios =
        [
            .. withNodes.Select(one => new PortfolioDay(one.Node, one.Statement.Total, one.Statement.Earned)),
        ];
        setup.Supply.AuditEconomics(supplyReport, portfolios, log);

        var noCharging = new double[nodes[0].Delivery().Prices.Length];
        return new DayResult
        {
            Nodes = nodes,
            Dispatch = [.. ReportedDispatch(statements)],
            ChargingMw = Vectors.Sum(statements.Select(statement => statement.ChargingMw).DefaultIfEmpty(noCharging)),
            Watched =
            [
                .. withNodes.SelectMany(one => one.Statement.Watched.Select(asset => new WatchedDay(asset, one.Node))),
            ],
            Earned = Earnings.Sum(statements.Select(statement => statement.Earned)),
            Supply = supplyReport,
            LargestPlanGap = statements.Select(statement => statement.LargestPlanGap).DefaultIfEmpty().Max(),
            AuditChecks = log.Checks + statements.Sum(statement => statement.AuditChecks),
            Violations = [.. statements.SelectMany(statement => statement.Violations), .. log.Violations],
        };
    }

    private IEnumerable<Dispatch> ReportedDispatch(PortfolioStatement[] statements)
    {
        if (setup.ReportEachAsset)
            return statements.SelectMany(statement => statement.EachAsset);
        var byAggregator = statements.Select(statement => statement.Total).GroupBy(total => total.Name);
        return byAggregator.Select(parts => Dispatch.Sum(parts.Key, [.. parts]));
    }
}

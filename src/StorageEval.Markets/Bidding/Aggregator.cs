using StorageEval.Markets.Auditing;

namespace StorageEval.Markets.Bidding;

/// <summary>Passes the market's messages to a portfolio's assets, merges their bids, and has their statements audited.</summary>
/// <param name="findAsset">The actor of the asset at an index in the portfolio.</param>
internal sealed class Aggregator(Func<int, IAssetActor> findAsset) : IAggregatorActor
{
    private PortfolioAssignment _assignment = null!;
    private IAssetActor[] _assets = [];
    private AssetAudit[] _audits = [];
    private Statement[] _statements = [];

    public async Task AssignAsync(PortfolioAssignment assignment)
    {
        var (_, strategy, assets) = assignment.Portfolio;
        _assignment = assignment;
        _assets = [.. Enumerable.Range(0, assets.Length).Select(findAsset)];
        _audits = [.. assets.Select(asset => new AssetAudit(asset))];
        await Task.WhenAll(assets.Select((asset, index) => _assets[index].AssignAsync(new AssetAssignment(asset, strategy)).AsTask()));
    }

    /// <summary>Plans from the assets' last statements: a call to each in every round would cost more than the solves.</summary>
    public Task<Reply> ReplyAsync(Trial trial) => Task.Run(() => Reply.Sum([.. _assignment.Portfolio.Assets.Select((asset, index) =>
    {
        var last = _statements.ElementAtOrDefault(index);
        var startMwh = (trial.IsRealTime ? last?.Dispatch.SocMwh[^1] : last?.ExpectedSocMwh) ?? asset.InitialMwh;
        var netMw = Planner.Make(asset, _assignment.Portfolio.Strategy, trial.Outlook, startMwh).NetMw;
        return new Reply(netMw, asset.WearCostPerMwh * trial.Outlook.StepHours * netMw.Sum(Math.Abs));
    })]));

    public async Task<double[]> BidDayAheadAsync(Outlook outlook) => Vectors.Sum(await AskAllAsync(asset => asset.BidDayAheadAsync(outlook)));

    public async Task<double[]> BidRealTimeAsync(RealTimeDay day) => Vectors.Sum(await AskAllAsync(asset => asset.BidRealTimeAsync(day)));

    public async Task<PortfolioStatement> SettleAsync(ClearedDay day)
    {
        _statements = await AskAllAsync(asset => asset.SettleAsync(day));
        var log = new AuditLog(day.Date);
        var earned = default(Ledger);
        for (var index = 0; index < _statements.Length; index++)
        {
            _audits[index].Check(_statements[index], day, log);
            earned = earned.Plus(_statements[index].Day);
        }

        Dispatch[] each = [.. _statements.Select(statement => statement.Dispatch)];
        var total = Dispatch.Sum(_assignment.Portfolio.Aggregator, each);
        return new PortfolioStatement(total, _assignment.ReportEachAsset ? each : [], earned, log.Checks, [.. log.Violations]);
    }

    public Task<AssetAccount[]> AccountsAsync() => Task.FromResult(Array.ConvertAll(_statements, last =>
        new AssetAccount(last.Dispatch.Name, _assignment.Portfolio.Aggregator, last.ToDate, last.Dispatch.SocMwh[^1])));

    private Task<T[]> AskAllAsync<T>(Func<IAssetActor, ValueTask<T>> ask) => Task.WhenAll(_assets.Select(asset => ask(asset).AsTask()));
}

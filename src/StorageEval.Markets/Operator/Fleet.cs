using StorageEval.Markets.Participants.Aggregators;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Rules;

namespace StorageEval.Markets.Operator;

/// <summary>All the portfolios of a run, as the operator reaches them.</summary>
internal sealed class Fleet(MarketSetup setup, Func<IAggregatorActor> newActor)
{
    /// <summary>About 600 MB of solver models, which a run shares out among its assets.</summary>
    private const int MostModelStepsKept = 50_000;

    public PortfolioShards[] Portfolios { get; } =
        Array.ConvertAll(setup.Portfolios, portfolio => new PortfolioShards(setup, portfolio, newActor));

    /// <summary>Its power in both directions together.</summary>
    public double RatingMw { get; } = setup.Assets().Sum(asset => asset.ChargeMw + asset.DischargeMw);

    /// <summary>Gives every asset its state, in the order of the portfolios.</summary>
    public Task AssignAsync(SavedAsset[] saved)
    {
        var rules = SettlementRules.Of(setup);
        var modelStepsPerAsset = (double)MostModelStepsKept / saved.Length;
        List<Task> assignments = [];
        var first = 0;
        foreach (var portfolio in Portfolios)
        {
            var end = first + portfolio.Portfolio.Assets.Length;
            assignments.Add(portfolio.AssignAsync(setup, saved[first..end], rules, modelStepsPerAsset));
            first = end;
        }

        return Task.WhenAll(assignments);
    }

    public async Task<SavedAsset[]> SaveAsync() =>
        [.. (await AskAllAsync(portfolio => portfolio.SaveAsync())).SelectMany(saved => saved)];

    public Task<T[]> AskAllAsync<T>(Func<PortfolioShards, Task<T>> ask) => Task.WhenAll(Portfolios.Select(ask));

    /// <summary>Adds up one answer from each portfolio at each node.</summary>
    public T[] ByNode<T>(IReadOnlyList<T> answers, Func<IReadOnlyList<T>, T> sum, T none)
    {
        if (setup.Nodes.Length == 1 && answers.Count > 0)
            return [sum(answers)];
        var atNode = Portfolios.Zip(answers).ToLookup(pair => pair.First.Node, pair => pair.Second);
        return [.. setup.Nodes.Select((_, node) => atNode.Contains(node) ? sum([.. atNode[node]]) : none)];
    }
}

namespace StorageEval.Markets;

/// <summary>A part of a portfolio, and the actor that holds it.</summary>
internal sealed class Shard(Portfolio portfolio, IAggregatorActor actor)
{
    /// <summary>Fixed, so that sums round alike on every machine.</summary>
    public const int MaxAssets = 128;

    public Portfolio Portfolio { get; } = portfolio;

    public IAggregatorActor Actor { get; } = actor;

    /// <summary>Asks a few shards at a time, which bounds the asset calls in flight, and keeps their order.</summary>
    public static async Task<List<T>> AskAllAsync<T>(IEnumerable<Shard> shards, Func<Shard, Task<T>> ask)
    {
        var answers = new List<T>();
        foreach (var batch in shards.Chunk(4 * Environment.ProcessorCount))
            answers.AddRange(await Task.WhenAll(batch.Select(ask)));
        return answers;
    }
}

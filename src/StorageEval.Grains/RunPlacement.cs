using Orleans.Runtime.Placement;

namespace StorageEval.Grains;

/// <summary>The placement of every grain that names no other.</summary>
[GenerateSerializer]
[Immutable]
internal sealed class RunPlacement : PlacementStrategy;

/// <summary>
/// Puts operators and workers where their keys say, deals shards out to the silos in turn,
/// and keeps assets beside their shard.
/// </summary>
internal sealed class RunPlacementDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(
        PlacementStrategy strategy,
        PlacementTarget target,
        IPlacementContext context
    )
    {
        return Task.FromResult(SiloFor(target, context));
    }

    private static SiloAddress SiloFor(PlacementTarget target, IPlacementContext context)
    {
        var key = GrainKey.Parse(target.GrainIdentity);
        if (key is null)
            return context.LocalSilo;

        var isOperatorOrWorker = key.Path.Length == 0;
        if (isOperatorOrWorker)
        {
            var named = Array.Find(context.GetCompatibleSilos(target), silo => silo.ToParsableString() == key.Silo);
            return named ?? context.LocalSilo;
        }

        var isShard = key.Path.Length == 1;
        if (isShard && key.Spreads && int.TryParse(key.Path[0], out var shard))
        {
            var localFirst = context
                .GetCompatibleSilos(target)
                .OrderBy(silo => !silo.Equals(context.LocalSilo))
                .ThenBy(silo => silo)
                .ToList();
            return localFirst[shard % localFirst.Count];
        }

        // An asset is first called by its shard, and so stays beside it.
        return context.LocalSilo;
    }
}

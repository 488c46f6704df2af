using Orleans.Runtime.Placement;

namespace StorageEval.Grains;

/// <summary>The placement of every grain that names no other.</summary>
[GenerateSerializer]
[Immutable]
internal sealed class RunPlacement : PlacementStrategy;

/// <summary>Puts operators and workers where their keys say, deals shards out to the silos in turn, and keeps assets beside their shard.</summary>
internal sealed class RunPlacementDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(
        PlacementStrategy strategy,
        PlacementTarget target,
        IPlacementContext context
    )
    {
        var key = GrainKey.Parse(target.GrainIdentity);
        if (key is { Path: [] })
            return Task.FromResult(
                Array.Find(context.GetCompatibleSilos(target), silo => silo.ToParsableString() == key.Silo)
                    ?? context.LocalSilo
            );
        if (key is not { Spreads: true, Path: [var shard] } || !int.TryParse(shard, out var number))
            return Task.FromResult(context.LocalSilo);
        var silos = context
            .GetCompatibleSilos(target)
            .OrderBy(silo => !silo.Equals(context.LocalSilo))
            .ThenBy(silo => silo)
            .ToList();
        return Task.FromResult(silos[number % silos.Count]);
    }
}

using System.Collections.Concurrent;
using Orleans.Metadata;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Grains;

/// <summary>
/// Knows this silo's grains by scope, so that those of a finished run can be let go without a call to each.
/// </summary>
internal sealed class GrainRoster : IConfigureGrainContextProvider, IConfigureGrainContext
{
    private readonly ConcurrentDictionary<string, ConcurrentQueue<IGrainContext>> _grains = new();

    /// <summary>
    /// The grains that are still active. One that a late message woke refuses it and ends again, so it drops out.
    /// </summary>
    public int Count => _grains.Values.Sum(grains => grains.Count(grain => !grain.Deactivated.IsCompleted));

    public bool TryGetConfigurator(
        GrainType grainType,
        GrainProperties properties,
        out IConfigureGrainContext configurator
    )
    {
        configurator = this;
        return true;
    }

    public void Configure(IGrainContext context)
    {
        if (GrainKey.Parse(context.GrainId) is { Scope.Length: > 0 } key)
            _grains.GetOrAdd(key.Scope, _ => []).Enqueue(context);
    }

    /// <summary>Deactivates the grains of a scope and of all scopes within it, and frees idle solver models.</summary>
    public void Release(string scope)
    {
        var reason = new DeactivationReason(DeactivationReasonCode.ApplicationRequested, "Its run has ended.");
        foreach (var known in _grains.Keys)
        {
            var isWithinScope = known == scope || known.StartsWith(scope + '.', StringComparison.Ordinal);
            if (!isWithinScope || !_grains.TryRemove(known, out var grains))
                continue;
            foreach (var grain in grains)
                grain.Deactivate(reason);
        }

        PooledArbitrage.FreeIdleModels();
    }
}

using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model.Decomposition;

/// <summary>The stores of a dispatch that are too many to have rows of their own, in a group for each bus.</summary>
internal sealed class DecomposedStores
{
    /// <summary>Up to this many kinds of store are quicker to dispatch with their own rows.</summary>
    public const int MostWithOwnRows = 100;

    private readonly List<(StorePool[] Pools, StoreGroup Group)> _groups = [];

    public bool IsEmpty => _groups.Count == 0;

    /// <summary>The pools in which a direction had to be closed.</summary>
    public IEnumerable<StorePool> RanBothWays =>
        _groups.SelectMany(one => one.Pools.Where((_, store) => one.Group.RanBothWays(store)));

    /// <summary>
    /// The pools to decompose: if they are many, those that trade only energy, at linear costs. A grid without
    /// penalties has none, since it may have no solution before the right proposals are made.
    /// </summary>
    public static StorePool[] Choose(StorePool[] pools, Window window)
    {
        var simple = Array.FindAll(pools, pool =>
            pool.Sum is { SellsReserves: false, Curves: null, IsAdvisory: false, Asset.HasMinimumPower: false }
        );
        return simple.Length > MostWithOwnRows && !window.Rules.IsStrict ? simple : [];
    }

    /// <param name="program">With the network in it.</param>
    /// <param name="window">Its window.</param>
    /// <param name="pools">Those that <see cref="Choose"/> gave.</param>
    /// <param name="busBalances">By step, then bus.</param>
    /// <param name="supplied">What storage supplies, to which the groups add.</param>
    public void Add(
        IncrementalProgram program,
        Window window,
        StorePool[] pools,
        Constraint[][] busBalances,
        Balances supplied
    )
    {
        foreach (var alike in pools.GroupBy(pool => (pool.Sum.Bus, Steps: Math.Min(pool.Sum.Steps, window.Count))))
        {
            var (bus, steps) = alike.Key;
            var group = new StoreGroup(
                program,
                window,
                [.. alike.Select(pool => pool.Sum)],
                Array.ConvertAll(busBalances[..steps], byBus => byBus[bus]),
                Array.ConvertAll(supplied.EnergyMw[..steps], byBus => byBus[bus])
            );
            _groups.Add(([.. alike], group));
        }
    }

    /// <inheritdoc cref="StoreGroup.Propose"/>
    public bool Propose(double[] duals) => AnyOfAll(group => group.Propose(duals));

    /// <inheritdoc cref="StoreGroup.ForbidBothWays"/>
    public bool ForbidBothWays(ProgramPoint point) => AnyOfAll(group => group.ForbidBothWays(point));

    /// <summary>Whether the grid can take no schedule of some group.</summary>
    public bool IsInfeasibleAt(ProgramPoint point) => _groups.Exists(one => one.Group.StandsAsideAt(point));

    public IEnumerable<(StorePool Pool, StoreAward Award)> AwardsAt(ProgramPoint point, double[] duals) =>
        _groups.SelectMany(one => one.Pools.Zip(one.Group.AwardsAt(point, duals)));

    /// <summary>Acts on every group, and says whether any answered true.</summary>
    private bool AnyOfAll(Func<StoreGroup, bool> act)
    {
        var any = false;
        foreach (var (_, group) in _groups)
            any |= act(group);
        return any;
    }
}

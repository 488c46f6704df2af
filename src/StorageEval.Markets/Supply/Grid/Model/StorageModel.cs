using StorageEval.Markets.Supply.Grid.Model.Decomposition;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>All the storage in a window: its blocks, its stores, and the probe of the residual supply.</summary>
internal sealed class StorageModel
{
    private readonly IncrementalProgram _program;
    private readonly Window _window;
    private readonly StorageBlockModel _blocks;
    private readonly (StorePool Pool, GridStoreModel Model)[] _stores;
    private readonly (Variable SaleMw, Variable PurchaseMw)[] _probes = [];
    private readonly StorePool[] _poolsToDecompose;

    public StorageModel(IncrementalProgram program, Window window, StorePool[] pools, ModelPurpose purpose)
    {
        _program = program;
        _window = window;
        Balances = new Balances(window);
        _blocks = new StorageBlockModel(program, window, Balances, purpose);

        _poolsToDecompose = purpose == ModelPurpose.Dispatch ? DecomposedStores.Choose(pools, window) : [];
        StorePool[] withOwnRows = [.. pools.Except(_poolsToDecompose)];
        _stores = Array.ConvertAll(withOwnRows, pool =>
            (pool, new GridStoreModel(program, window, Balances, pool.Sum, purpose))
        );
        if (window.Storage.ProbeShares.Length > 0)
            _probes = window.Each(AddProbe);
    }

    /// <summary>What storage supplies.</summary>
    public Balances Balances { get; }

    /// <inheritdoc cref="StorageBlockModel.Schedules"/>
    public List<Variable> Schedules => _blocks.Schedules;

    /// <summary>The stores in which a direction had to be closed.</summary>
    public int[] RanBothWays
    {
        get
        {
            var pools = _stores.Where(store => store.Model.RanBothWays).Select(store => store.Pool);
            return [.. pools.Concat(Decomposed.RanBothWays).SelectMany(pool => pool.Members)];
        }
    }

    /// <summary>Empty until they are connected.</summary>
    public DecomposedStores Decomposed { get; } = new();

    /// <summary>Joins the decomposed stores to the buses' balances, which are by step and then bus.</summary>
    public void Connect(Constraint[][] busBalances) =>
        Decomposed.Add(_program, _window, _poolsToDecompose, busBalances, Balances);

    /// <summary>Closes a direction wherever a store runs both ways at the point. True if any did.</summary>
    public bool ForbidBothWays(ProgramPoint point)
    {
        var hasClosed = Decomposed.ForbidBothWays(point);
        foreach (var (_, model) in _stores)
            hasClosed |= model.ForbidBothWays(point);
        return hasClosed;
    }

    /// <summary>
    /// How much more the members of the pools could earn at these prices, by step and bus, than the pools can. A pool
    /// has its members' mean efficiency, so it may pass up a spread that the best of them would take.
    /// </summary>
    public double ProfitLostByPooling(double[][] prices)
    {
        var lost = 0.0;
        foreach (var (pool, _) in _stores.Where(store => store.Pool.Members.Length > 1))
        {
            var sum = pool.Sum;
            double[] atBus = [.. prices.Skip(sum.FirstStep).Take(sum.Steps).Select(byBus => byBus[sum.Bus])];
            var best = new BestSchedule(atBus.Length, _window.StepHours);
            lost += pool.Members.Sum(member => best.BestProfit(_window.Storage.Stores[member], atBus));
            lost -= best.BestProfit(sum, atBus);
        }

        return Math.Max(0, lost);
    }

    /// <summary>Sets the net power that the probe bids in each of the first steps, as a self-schedule.</summary>
    public void Probe(double[] netMw)
    {
        foreach (var (probe, mw) in _probes.Zip(netMw))
        {
            _program.SetBounds(probe.SaleMw, 0, Math.Max(mw, 0));
            _program.SetBounds(probe.PurchaseMw, 0, Math.Max(-mw, 0));
        }
    }

    public StorageAwards AwardsAt(ProgramPoint point, double[] duals)
    {
        var stores = _window.Storage.Stores;
        var awards = new StoreAward[stores.Length];
        var withOwnRows = _stores.Select(store => (store.Pool, store.Model.AwardAt(point, duals)));
        foreach (var (pool, award) in withOwnRows.Concat(Decomposed.AwardsAt(point, duals)))
        {
            foreach (var member in pool.Members)
                awards[member] = award.Part(stores[member].SizeMw / pool.Sum.SizeMw);
        }

        return new StorageAwards(_blocks.AwardsAt(point), awards);
    }

    private (Variable SaleMw, Variable PurchaseMw) AddProbe(int step)
    {
        var saleMw = _program.AddColumn(0, 0, _window.OfferFloor * _window.StepHours);
        var purchaseMw = _program.AddColumn(0, 0, -_window.OfferCap * _window.StepHours);
        foreach (var (bus, share) in _window.Storage.ProbeShares.Index())
            Balances.EnergyMw[step][bus].Add(saleMw, share).Add(purchaseMw, -share);
        return (saleMw, purchaseMw);
    }
}

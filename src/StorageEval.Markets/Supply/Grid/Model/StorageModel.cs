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

    public StorageModel(IncrementalProgram program, Window window, StorePool[] pools, ModelPurpose purpose)
    {
        _program = program;
        _window = window;
        Balances = new Balances(window);
        _blocks = new StorageBlockModel(program, window, Balances, purpose);

        _stores = Array.ConvertAll(pools, pool =>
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
    public int[] RanBothWays =>
        [.. _stores.Where(store => store.Model.RanBothWays).SelectMany(store => store.Pool.Members)];

    /// <summary>Closes a direction wherever a store runs both ways at the point. True if any did.</summary>
    public bool ForbidBothWays(ProgramPoint point)
    {
        var hasClosed = false;
        foreach (var (_, model) in _stores)
            hasClosed |= model.ForbidBothWays(point);
        return hasClosed;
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
        foreach (var (pool, model) in _stores)
        {
            foreach (var member in pool.Members)
                awards[member] = model.AwardAt(point, duals, stores[member].SizeMw / pool.Sum.SizeMw);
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

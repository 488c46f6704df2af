using StorageEval.Core.Grids;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.Grid.Storage;

/// <summary>A store's day-ahead offer, and its bus.</summary>
internal sealed record PlacedOffer(int Bus, StoreOffer Offer);

/// <summary>Puts the fleet's day-ahead offers into a window, and reads each store's award from the result.</summary>
internal sealed class OfferBook
{
    private readonly PlacedOffer[] _offers;
    private readonly StorageTerms _terms;
    private readonly int _steps;
    private readonly List<GridBlock> _blocks = [];
    private readonly List<GridStore> _stores = [];

    /// <summary>For each offer, its blocks, and its store if its state of charge is in the clearing.</summary>
    private readonly List<(Range Blocks, int? Store)> _entries = [];

    /// <summary>The offers are for the first <paramref name="steps"/> of the window. Any later ones are its look-ahead.</summary>
    public OfferBook(Window window, PlacedOffer[] offers, int steps, StorageTerms terms)
    {
        _offers = offers;
        _terms = terms;
        _steps = steps;
        foreach (var (bus, offer) in offers)
            Add(bus, offer);
        if (window.Count > steps)
            _stores.AddRange(LookaheadStores(window.Count - steps));
        Window = window with
        {
            Storage = new StorageBids([.. _blocks], [.. _stores]) { ExpectedPrices = ExpectedPrices(window.Grid) },
        };
    }

    public Window Window { get; }

    /// <summary>In the order of the offers.</summary>
    public StoreSchedule[] Schedules(StorageAwards awards) =>
        [.. _entries.Select((entry, index) => ScheduleOf(entry, _offers[index].Offer, awards))];

    private void Add(int bus, StoreOffer offer)
    {
        var firstBlock = _blocks.Count;
        var store = offer switch
        {
            CostOffer costs => StoreOf(bus, costs),
            QuantityOffer { Bid: CurveBid curves } when _terms.EnforcesStateOfCharge => StoreOf(bus, offer, curves),
            _ => null,
        };
        if (store is not null)
            _stores.Add(store);
        if (offer is QuantityOffer { Bid: var bid })
            AddBlocks(bus, bid, withEnergy: store is null);
        _entries.Add((firstBlock.._blocks.Count, store is null ? null : _stores.Count - 1));
    }

    private GridStore StoreOf(int bus, CostOffer offer)
    {
        var bonuses = offer.PriceBonus.Chunk(_steps).ToArray();
        var store = new GridStore(bus, offer.Asset, offer.Frame, _steps, SellsReserves: _terms.Services.Length > 0)
        {
            PreferredMw = offer.PlannedMw,
            DeviationPrice = offer.PlannedMw.Length == 0 ? 0 : GridStore.TiePrice,
            ReserveCosts = [.. bonuses.Skip(1).Select(product => Array.ConvertAll(product, bonus => -bonus))],
        };
        return store.WithEnergyValues(offer.EnergyValues).WithBonus(bonuses.FirstOrDefault([]));
    }

    /// <summary>A bidder's own curves say what its energy is worth, so they take the place of an end state.</summary>
    private GridStore StoreOf(int bus, StoreOffer offer, CurveBid curves) =>
        new(bus, offer.Asset, new PlanFrame(offer.Frame.StartMwh, null, []), _steps) { Curves = curves };

    private void AddBlocks(int bus, DayAheadBid bid, bool withEnergy)
    {
        for (var step = 0; step < _steps && withEnergy; step++)
            _blocks.AddRange(BlockBook.BlocksOf(bid.FirmMw[step], bid.StepsIn(step), bus, step));
        foreach (var (product, offeredMw) in bid.ServiceMw.Index())
            _blocks.AddRange(
                offeredMw
                    .Take(_steps)
                    .Select((mw, step) => new GridBlock(bus, step, mw, Product: product))
                    .Where(block => block.Mw > 0)
            );
    }

    /// <summary>In the look-ahead every store is run at its costs, from the state that it aims to end the day in and back to it.</summary>
    private IEnumerable<GridStore> LookaheadStores(int steps)
    {
        GridStore[] stores =
        [
            .. _offers.Select(placed =>
            {
                var asset = placed.Offer.Asset with { MinChargeMw = 0, MinDischargeMw = 0 };
                var levelMwh = placed.Offer.Frame.EndMwh ?? asset.MinMwh;
                var frame = new PlanFrame(levelMwh, levelMwh, []);
                return new GridStore(placed.Bus, asset, frame, steps, SellsReserves: _terms.Services.Length > 0)
                {
                    FirstStep = _steps,
                    IsAdvisory = true,
                };
            }),
        ];
        return StorePools.ForCommitment(stores).Select(pool => pool.Sum);
    }

    /// <summary>Where the owners at a bus differ, the first one's expectation counts.</summary>
    private ExpectedPrice[] ExpectedPrices(PowerGrid grid)
    {
        List<ExpectedPrice> expected = [];
        foreach (
            var (bus, offer) in _offers
                .Where(placed => placed.Offer.ExpectedPrices.Length > 0)
                .DistinctBy(placed => placed.Bus)
        )
        {
            expected.AddRange(offer.ExpectedPrices[0].Select((price, step) => new ExpectedPrice(bus, step, price)));
            foreach (var (product, prices) in offer.ExpectedPrices.Skip(1).Index())
            {
                if (grid.Reserves[product].Buses.Contains(bus))
                    expected.AddRange(prices.Select((price, step) => new ExpectedPrice(bus, step, price, product)));
            }
        }

        return [.. expected];
    }

    private StoreSchedule ScheduleOf((Range Blocks, int? Store) entry, StoreOffer offer, StorageAwards awards)
    {
        var netMw = new double[_steps];
        double[][] serviceMw = [.. _terms.Services.Select(_ => new double[_steps])];
        for (var index = entry.Blocks.Start.Value; index < entry.Blocks.End.Value; index++)
        {
            var block = _blocks[index];
            var awardedMw = block.Product is { } product ? serviceMw[product] : netMw;
            awardedMw[block.Step] += awards.BlockMw[index];
        }

        if (entry.Store is { } store)
        {
            // The solver keeps to the store's limits only within its tolerance.
            netMw = new StoreCourse(offer.Asset, offer.Frame.StartMwh, Window.StepHours).Follow(
                awards.Stores[store].NetMw
            );
            serviceMw =
            [
                .. serviceMw.Zip(awards.Stores[store].ReserveMw, (offered, chosen) => Vectors.Plus(offered, chosen)),
            ];
        }

        return new StoreSchedule(netMw, serviceMw);
    }
}

/// <summary>The terms on which storage takes part in a grid's day-ahead auction.</summary>
/// <param name="Services">The reserves that it may sell, over the whole run: all the grid's, or none.</param>
/// <param name="EnforcesStateOfCharge">Whether curves clear on their store's energy balance.</param>
internal sealed record StorageTerms(ServiceTerms[] Services, bool EnforcesStateOfCharge);

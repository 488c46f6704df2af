using StorageEval.Core.Grids;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>
/// Chooses among the prices that clear a dispatch, by taking the duals with traces of supply in play. Where owners
/// expect a price, it takes the nearest. Otherwise it takes the lowest, that of the last offer accepted. Where a bus can
/// take no more supply it takes the cost of a trace more demand, and where it can take neither, zero.
/// </summary>
internal sealed class TieBreaker
{
    /// <summary>Twenty times the solver's feasibility tolerance: enough to be seen, and too little to pass an offer.</summary>
    private const double TraceMw = 2e-6;

    /// <summary>A trace at an expected price is no larger than this, unless it alone must outweigh those of all buses.</summary>
    private const double WideTraceMw = 1e-3;

    /// <summary>Short of the penalties and of the prices at which schedules give way, so that a trace sets off neither.</summary>
    private const double ShareOfPenalty = StorageBlockModel.ScheduleShareOfPenalty - 0.01;

    /// <summary>A price within this share of the floor or the cap is taken to come from it.</summary>
    private const double NearLimitShare = 0.02;

    private readonly IncrementalProgram _program;
    private readonly Window _window;

    // Every trace is zero until prices are wanted. These are a supply at every bus, by step, and of every reserve.
    private readonly Variable[] _allBusesMw;
    private readonly Variable _allReservesMw;

    // These are by step, and then by bus or product.
    private readonly Variable[][] _oneBusMw;
    private readonly Variable[][] _oneReserveMw;

    public TieBreaker(IncrementalProgram program, Window window, Balances balances)
    {
        _program = program;
        _window = window;
        _allBusesMw = window.Each(_ => program.AddColumn(0, 0));
        _allReservesMw = program.AddColumn(0, 0);
        _oneBusMw = window.Each(step => Array.ConvertAll(balances.EnergyMw[step], AddTrace));
        _oneReserveMw = window.Each(step => Array.ConvertAll(balances.ReserveMw[step], AddTrace));
        for (var step = 0; step < window.Count; step++)
        {
            foreach (var supplyMw in balances.EnergyMw[step])
                supplyMw.Add(_allBusesMw[step]);
            foreach (var (heldMw, neededMw) in balances.ReserveMw[step].Zip(window.Steps[step].ReserveMw))
            {
                if (neededMw > 2 * TraceMw)
                    heldMw.Add(_allReservesMw);
            }
        }
    }

    /// <summary>Demand that goes this far into an offer is sure to be priced by it.</summary>
    public static double ClearanceMw(PowerGrid grid) => 10 * TraceMw * grid.Buses.Length;

    /// <summary>Solves with the traces in play, and returns the duals that are the prices.</summary>
    /// <param name="solve">Solves the program as it stands.</param>
    /// <param name="busBalances">The rows whose duals are the prices of energy, by step and bus.</param>
    public double[] FindDuals(Func<ProgramPoint> solve, Constraint[][] busBalances)
    {
        // A reward makes the solver take the trace of reserve even where reserve is free.
        _program.SetBounds(_allReservesMw, 0, TraceMw);
        _program.SetCost(_allReservesMw, -1);
        PullTowardsExpectedPrices();
        var duals = LowestDuals(solve);

        // A bus whose lines are full can take no trace of supply, which would set off a penalty that nothing else does.
        var floor = _window.OfferFloor + (NearLimitShare * Math.Abs(_window.OfferFloor));
        var cap = _window.OfferCap - (NearLimitShare * Math.Abs(_window.OfferCap));
        var buses = busBalances.SelectMany(
            (rows, step) => rows.Zip(_oneBusMw[step], (row, trace) => (Row: row, Trace: trace))
        );
        var stuck = buses.Where(bus => PriceAt(bus.Row) <= floor).ToList();
        foreach (var price in new[] { ShareOfPenalty * _window.Rules.ValueOfLostLoad, 0 })
        {
            if (stuck.Count == 0)
                break;
            foreach (var (_, trace) in stuck)
                Offer(trace, -2 * TraceMw, 0, price);
            duals = solve().Duals;
            stuck.RemoveAll(bus => PriceAt(bus.Row) < cap);
        }

        return duals;

        double PriceAt(Constraint row) => duals[row.Index] / _window.StepHours;
    }

    /// <summary>Takes the traces out of play again.</summary>
    public void Withdraw()
    {
        var traces = _oneBusMw
            .Concat(_oneReserveMw)
            .SelectMany(step => step)
            .Concat(_allBusesMw)
            .Append(_allReservesMw);
        foreach (var trace in traces.Where(_program.IsFree))
            _program.Fix(trace, 0);
    }

    private Variable AddTrace(Linear supplyMw)
    {
        var trace = _program.AddColumn(0, 0);
        supplyMw.Add(trace);
        return trace;
    }

    private void Offer(Variable trace, double minMw, double maxMw, double price)
    {
        _program.SetBounds(trace, minMw, maxMw);
        _program.SetCost(trace, price * _window.StepHours);
    }

    /// <summary>A trace that trades either way at a price draws the dual to that price, in proportion to its size.</summary>
    private void PullTowardsExpectedPrices()
    {
        var expected = Array.FindAll(_window.Storage.ExpectedPrices, one => one.Step < _window.Count);
        var outweighingMw = 2 * TraceMw * _window.Grid.Buses.Length;
        var buses = Math.Max(1, expected.DistinctBy(one => one.Bus).Count());
        var energyMw = Math.Min(outweighingMw, Math.Max(WideTraceMw, outweighingMw / buses));
        foreach (var (bus, step, price, product) in expected)
        {
            if (product is null)
                Offer(_oneBusMw[step][bus], -energyMw, energyMw, price);
            else if (_window.Steps[step].ReserveMw[product.Value] > WideTraceMw)
                Offer(_oneReserveMw[step][product.Value], -energyMw, energyMw, price);
        }
    }

    private double[] LowestDuals(Func<ProgramPoint> solve)
    {
        Attempt[] attempts =
        [
            new(MinMw: 0, MaxMw: TraceMw, Price: -_window.Rules.SurplusCost), // Less demand.
            new(MinMw: -TraceMw, MaxMw: 0, Price: _window.Rules.ValueOfLostLoad), // More demand.
            new(MinMw: -TraceMw, MaxMw: TraceMw, Price: 0), // Neither is possible.
        ];
        var unsettled = _allBusesMw;
        double[] duals = [];
        foreach (var attempt in attempts)
        {
            foreach (var trace in unsettled)
                Offer(trace, attempt.MinMw, attempt.MaxMw, ShareOfPenalty * attempt.Price * _window.Grid.Buses.Length);

            var point = solve();
            duals = point.Duals;
            unsettled = Array.FindAll(unsettled, trace => Math.Abs(point[trace]) < TraceMw);
            if (unsettled.Length == 0)
                break;
        }

        return duals;
    }

    /// <summary>The range of a trace of supply, and the price at which it is offered.</summary>
    private readonly record struct Attempt(double MinMw, double MaxMw, double Price);
}

using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model.Decomposition;

/// <summary>
/// Many stores at one bus, in a dispatch by Dantzig-Wolfe decomposition. The program chooses a weighted mean of
/// proposals, each of which is the sum of the stores' best schedules at some prices. Each store gets the same mean of its
/// own schedules, which it can keep. When no proposal at the program's own prices does better, the mean is optimal.
/// </summary>
internal sealed class StoreGroup
{
    /// <summary>A proposal must gain this much for each MW of the group, over the whole window.</summary>
    private const double LeastGainPerMw = 1e-5;

    /// <summary>The program's prices swing from round to round, so proposals are first made at their running mean.</summary>
    private const double ShareOfEarlierPrices = 0.5;

    /// <summary>Less power than this share of a store's own is rounding.</summary>
    private const double IdleShare = 1e-9;

    private readonly IncrementalProgram _program;
    private readonly Window _window;
    private readonly GridStore[] _stores;
    private readonly Constraint[] _busBalances;
    private readonly Linear[] _supplyMw;
    private readonly int _steps;
    private readonly BestSchedule _best;

    /// <summary>By store, then step.</summary>
    private readonly StoreDirection[][] _directions;

    /// <summary>Weights are in MW of the group's size, so that the solver's tolerances mean the same as for a generator.</summary>
    private readonly double _sizeMw;

    private readonly Constraint _weightsAddUp;
    private readonly Variable _standInMw;
    private readonly List<Proposal> _proposals = [];
    private double[]? _meanPrices;

    /// <param name="program">With the network in it.</param>
    /// <param name="window">Its window.</param>
    /// <param name="stores">They share a bus and their steps.</param>
    /// <param name="busBalances">That bus's, in each of those steps.</param>
    /// <param name="supplyMw">What storage supplies there in each, to which the group adds.</param>
    public StoreGroup(
        IncrementalProgram program,
        Window window,
        GridStore[] stores,
        Constraint[] busBalances,
        Linear[] supplyMw
    )
    {
        _program = program;
        _window = window;
        _stores = stores;
        _busBalances = busBalances;
        _supplyMw = supplyMw;
        _steps = busBalances.Length;
        _best = new BestSchedule(_steps, window.StepHours);
        _directions = Array.ConvertAll(stores, _ => new StoreDirection[_steps]);
        _sizeMw = stores.Sum(store => store.SizeMw);

        // Until there are proposals that the lines can carry, the group may stand aside, at more than any schedule costs.
        var penaltyPerMwh = window.Rules.ValueOfLostLoad + window.Rules.SurplusCost;
        _standInMw = program.AddColumn(0, double.PositiveInfinity, 2 * penaltyPerMwh * _steps * window.StepHours);
        _weightsAddUp = program.AddRow(_sizeMw, _standInMw, _sizeMw);
        Add(ProposalAt(prices: null));
    }

    public bool StandsAsideAt(ProgramPoint point) => point[_standInMw] > IdleShare * _sizeMw;

    public bool RanBothWays(int store) => _directions[store].AsSpan().ContainsAnyExcept(StoreDirection.Either);

    /// <summary>Adds a proposal that does better at these duals than the program's own mean. False if there is none.</summary>
    public bool Propose(double[] duals)
    {
        var prices = PricesAt(duals);
        var earlier = _meanPrices;
        if (earlier is not null)
        {
            _meanPrices = [.. prices.Zip(earlier, (now, before) => double.Lerp(now, before, ShareOfEarlierPrices))];
            if (AddIfBetter(ProposalAt(_meanPrices)))
                return true;
        }

        _meanPrices = prices;
        return AddIfBetter(ProposalAt(prices));

        bool AddIfBetter(Sum proposal)
        {
            var revenue = Vectors.Dot(proposal.NetMw, prices) * _window.StepHours;
            var gainPerMw = ((revenue - proposal.Cost) / _sizeMw) + duals[_weightsAddUp.Index];
            if (gainPerMw <= LeastGainPerMw)
                return false;
            Add(proposal);
            return true;
        }
    }

    /// <summary>Where a store's mean charges and discharges at once, closes one direction. True if there was such a step.</summary>
    public bool ForbidBothWays(ProgramPoint point)
    {
        var inUse = InUseAt(point);
        var hasClosed = false;
        foreach (var (index, store) in _stores.Index())
        {
            var (chargeMw, dischargeMw) = MeanSchedule(index, inUse, point);
            for (var step = 0; step < _steps; step++)
            {
                if (Math.Min(chargeMw[step], dischargeMw[step]) <= IdleShare * store.SizeMw)
                    continue;
                _directions[index][step] = store.DirectionToKeep(step, chargeMw[step], dischargeMw[step]);
                hasClosed = true;
            }
        }

        if (!hasClosed)
            return false;

        // The earlier proposals may use what is now closed.
        foreach (var proposal in _proposals)
            _program.Fix(proposal.WeightMw, 0);
        _proposals.Clear();
        foreach (var proposal in inUse)
            Add(ProposalAt(proposal.Prices));
        return true;
    }

    /// <summary>In the order of the stores.</summary>
    public IEnumerable<StoreAward> AwardsAt(ProgramPoint point, double[] duals)
    {
        var inUse = InUseAt(point);
        var prices = PricesAt(duals);
        var none = new double[_steps];
        var noReserves = Array.ConvertAll(_window.Grid.Reserves, _ => none);
        foreach (var (index, store) in _stores.Index())
        {
            var (chargeMw, dischargeMw) = MeanSchedule(index, inUse, point);
            _best.Solve(store, _directions[index], prices);
            yield return new StoreAward(Vectors.Plus(dischargeMw, chargeMw, -1), noReserves)
            {
                EnergyValues = _best.EnergyValues(store),
                ValuesForReserves = none,
                Directions = _directions[index],
            };
        }
    }

    private double[] PricesAt(double[] duals) =>
        Array.ConvertAll(_busBalances, row => duals[row.Index] / _window.StepHours);

    private List<Proposal> InUseAt(ProgramPoint point) => _proposals.FindAll(proposal => point[proposal.WeightMw] > 0);

    /// <summary>A store's schedules are not kept, but solved again at the prices of the few proposals in use.</summary>
    private (double[] ChargeMw, double[] DischargeMw) MeanSchedule(int store, List<Proposal> inUse, ProgramPoint point)
    {
        var chargeMw = new double[_steps];
        var dischargeMw = new double[_steps];
        foreach (var proposal in inUse)
        {
            _best.Solve(_stores[store], _directions[store], proposal.Prices);
            var weight = point[proposal.WeightMw] / _sizeMw;
            for (var step = 0; step < _steps; step++)
            {
                chargeMw[step] += weight * _best.ChargeMw[step];
                dischargeMw[step] += weight * _best.DischargeMw[step];
            }
        }

        return (chargeMw, dischargeMw);
    }

    private Sum ProposalAt(double[]? prices)
    {
        var netMw = new double[_steps];
        var cost = 0.0;
        for (var index = 0; index < _stores.Length; index++)
        {
            _best.Solve(_stores[index], _directions[index], prices);
            cost += _best.CostTo(_stores[index]);
            for (var step = 0; step < _steps; step++)
                netMw[step] += _best.DischargeMw[step] - _best.ChargeMw[step];
        }

        return new Sum(prices, netMw, cost);
    }

    private void Add(Sum sum)
    {
        var weightMw = _program.AddColumn(0, double.PositiveInfinity, sum.Cost / _sizeMw);
        _program.AddToRow(_weightsAddUp, weightMw);
        foreach (var (step, mw) in sum.NetMw.Index())
        {
            if (Math.Abs(mw) <= IdleShare * _sizeMw)
                continue;
            _program.AddToRow(_busBalances[step], weightMw * (mw / _sizeMw));
            _supplyMw[step].Add(weightMw, mw / _sizeMw);
        }

        _proposals.Add(new Proposal(sum.Prices, weightMw));
    }

    /// <summary>The stores' best schedules at some prices, added up. Without prices they are their preferred ones.</summary>
    private sealed record Sum(double[]? Prices, double[] NetMw, double Cost);

    private sealed record Proposal(double[]? Prices, Variable WeightMw);
}

using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Common.Services;

namespace StorageEval.Studies.Valuation;

/// <summary>
/// What storage adds, by asset, account and step, weighted by the scenarios' probabilities. What the assets earn
/// together is shared among them by their discharge ratings.
/// </summary>
internal sealed class AssetLedgers
{
    private readonly Dictionary<SeriesKey, double[]> _earnings = [];
    private readonly PlanningProblem _problem;
    private readonly Schedule[] _schedules;

    public AssetLedgers(PlanningProblem problem, Schedule[] schedules, Schedule[] withoutStorage)
    {
        _problem = problem;
        _schedules = schedules;
        foreach (var (index, scenario) in problem.Scenarios.Index())
        {
            Book(schedules[index], scenario.Probability);
            Book(withoutStorage[index], -scenario.Probability);
        }
    }

    public double[] Earned(string account, int store) =>
        _earnings.GetValueOrDefault(new(account, store)) ?? new double[_problem.Timeline.Count];

    /// <summary>Over the period, for one store or all.</summary>
    public double Total(string account, int? store = null) => Stores(store).Sum(one => Earned(account, one).Sum());

    public double Profit(int? store = null) =>
        _earnings.Where(entry => store is null || entry.Key.Store == store).Sum(entry => entry.Value.Sum());

    /// <summary>The expected value of a store's quantity in each step.</summary>
    public double[] Expected(string quantity, int? store)
    {
        var expected = new double[_problem.Timeline.Count];
        foreach (var (scenario, schedule) in _problem.Scenarios.Zip(_schedules))
            AddTo(expected, schedule.Quantity(quantity, store), scenario.Probability);
        return expected;
    }

    /// <summary>The expected energy of a power over the period, for one store or all.</summary>
    public double EnergyMwh(string quantity, int? store = null) =>
        Stores(store).Sum(one => Expected(quantity, one).Sum()) * _problem.Timeline.StepHours;

    private static void AddTo(double[] sums, double[] values, double weight)
    {
        for (var step = 0; step < sums.Length; step++)
            sums[step] += weight * values[step];
    }

    private IEnumerable<int> Stores(int? store) =>
        store is { } one ? [one] : Enumerable.Range(0, _problem.Assets.Length);

    private void Book(Schedule schedule, double weight)
    {
        var ratingMw = _problem.Assets.Sum(asset => asset.DischargeMw);
        foreach (var ((name, owner), amounts) in schedule.Earnings)
        {
            var account = owner is null && name == EnergyService.Account ? Accounts.Plant : name;
            foreach (var store in Stores(owner))
                AddTo(
                    _earnings[new(account, store)] = Earned(account, store),
                    amounts,
                    owner is null ? weight * _problem.Assets[store].DischargeMw / ratingMw : weight
                );
        }
    }
}

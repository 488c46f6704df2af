using System.Runtime.InteropServices;
using StorageEval.Core;
using StorageEval.Core.Assets;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>
/// Solves arbitrage exactly by backward recursion on the value of stored energy:
/// V[t-1](e) = max over the energy x stored in step t of profit[t](x) + V[t](kept × e + x).
/// It does not model minimum power.
/// </summary>
internal sealed class ArbitrageKernel : IArbitrageSolver
{
    private readonly ValueRecursion _recursion = new();
    private readonly List<Segment> _segments = [];
    private EnergyRange[] _reach = [];
    private Rule[] _rules = [];

    public double Solve(in ArbitrageProblem problem, Span<double> netMw, Span<double> socMwh)
    {
        using var timer = Telemetry.TimeSolves("kernel");
        RefuseMinimumPower(problem.Asset);
        var steps = problem.Prices.Length;
        if (steps == 0)
            return 0;
        if (_rules.Length < steps)
        {
            _reach = new EnergyRange[steps];
            _rules = new Rule[steps];
        }

        var store = new StoreStep(problem.Asset, problem.StepHours);
        store.Reach(problem, _reach.AsSpan(0, steps));
        FindRules(problem, store);
        return FollowRules(problem, store, netMw, socMwh);
    }

    /// <summary>
    /// Fills a table with the value of stored energy at the close of the first <paramref name="steps"/> steps,
    /// from any state.
    /// </summary>
    public ValueTable Values(in ArbitrageProblem problem, int steps, ValueTable table)
    {
        using var timer = Telemetry.TimeSolves("kernel");
        RefuseMinimumPower(problem.Asset);
        var store = new StoreStep(problem.Asset, problem.StepHours);
        table.Reset(steps, 1);
        _recursion.Start(problem.LimitsAt(problem.Prices.Length - 1).Range(), problem.EndMwh, problem.EndValue);
        for (var step = problem.Prices.Length - 1; step >= 0; step--)
        {
            if (!double.IsFinite(problem.Prices[step]))
                throw StoreStep.Refusal(problem.Asset, "the forecast price is not a finite number", step);
            if (step < steps)
                table.Set(step, 0, _recursion.Curve);
            if (step == 0)
                break;
            var trade = store.TradeAt(problem.Prices[step], problem.LimitsAt(step));
            if (_recursion.StaysConcave(trade))
                _recursion.AddConcave(trade);
            else
                _recursion.AddGeneral(trade, store.DustMwh);
            _recursion.Restrict(problem.LimitsAt(step - 1).Range(), store.Kept);
        }

        return table;
    }

    private static void RefuseMinimumPower(StorageAsset asset)
    {
        if (asset.HasMinimumPower)
            throw new ArgumentException(
                $"Asset '{asset.Name}' has a minimum power, which the kernel does not model.",
                nameof(asset)
            );
    }

    private void FindRules(in ArbitrageProblem problem, in StoreStep store)
    {
        var (lastFreeStep, endMwh) = PinForcedSteps(problem, store);
        _segments.Clear();
        _recursion.Start(_reach[lastFreeStep], endMwh, problem.EndValue);
        for (var step = lastFreeStep; step >= 0; step--)
        {
            var trade = store.TradeAt(problem.Prices[step], problem.LimitsAt(step));
            if (_recursion.StaysConcave(trade))
            {
                _rules[step] = Rule.HeadFor(_recursion.AddConcave(trade));
            }
            else
            {
                _rules[step] = Rule.Search(StoredCurve.Append(_segments, _recursion.Curve));
                _recursion.AddGeneral(trade, store.DustMwh);
            }

            if (step > 0)
                _recursion.Restrict(_reach[step - 1], store.Kept);
        }
    }

    /// <summary>
    /// An end at the edge of reach forces full power on the steps before it. They are fixed here because the recursion
    /// would magnify its rounding by undoing their self-discharge. Returns the step and state to recurse from.
    /// </summary>
    private (int Step, double? EndMwh) PinForcedSteps(in ArbitrageProblem problem, in StoreStep store)
    {
        var step = problem.Prices.Length - 1;
        if (problem.EndMwh is null || problem.EndValue is not null)
            return (step, problem.EndMwh);

        var endMwh = _reach[step].Nearest(problem.EndMwh.Value);
        for (; step > 0; step--)
        {
            var limits = problem.LimitsAt(step);
            var opening = _reach[step - 1];
            var needsFullCharge = endMwh >= store.Kept * opening.HighMwh + store.StoredMwhAt(limits.MinMw);
            var isAboveLowest = endMwh > store.Kept * opening.LowMwh + store.StoredMwhAt(limits.MaxMw);
            if (!needsFullCharge && isAboveLowest)
                break;
            _rules[step] = Rule.HeadFor(new EnergyRange(endMwh, endMwh));
            endMwh = needsFullCharge ? opening.HighMwh : opening.LowMwh;
        }

        return (step, endMwh);
    }

    private double FollowRules(in ArbitrageProblem problem, in StoreStep store, Span<double> netMw, Span<double> socMwh)
    {
        var heldMwh = problem.StartMwh;
        var profit = 0.0;
        for (var step = 0; step < problem.Prices.Length; step++)
        {
            var price = problem.Prices[step];
            var limits = problem.LimitsAt(step);
            var idleMwh = store.Kept * heldMwh;
            var trade = store.TradeAt(price, limits);
            ref readonly var rule = ref _rules[step];
            var targetMwh = rule.Curve is { } curve
                ? curve.In(CollectionsMarshal.AsSpan(_segments)).BestMwh(idleMwh, trade)
                : rule.Band.Nearest(idleMwh);
            var storedMwh = StoreStep.Clamp(targetMwh - idleMwh, trade.MinStoredMwh, trade.MaxStoredMwh);
            netMw[step] = store.NetMwToStore(storedMwh, limits);
            heldMwh = StoreStep.Clamp(idleMwh + storedMwh, limits.MinMwh, limits.MaxMwh);
            socMwh[step] = heldMwh;
            profit += store.Profit(price, netMw[step]);
        }

        return profit;
    }

    /// <summary>How to act in a step. It is one struct for both cases, since the kernel must not allocate.</summary>
    private readonly record struct Rule(EnergyRange Band, StoredCurve? Curve)
    {
        /// <summary>Charge up to the band, or discharge down to it.</summary>
        public static Rule HeadFor(EnergyRange band) => new(band, null);

        /// <summary>Search the value curve for the best move, where no band describes it.</summary>
        public static Rule Search(StoredCurve curve) => new(default, curve);
    }
}

using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>
/// Column generation for convex-hull prices. The master is the window's relaxation, with its network, reserves and
/// storage. A unit stays in it as it is for as long as its part of the solution is known to be a mean of whole
/// schedules. Otherwise it is replaced by a mix of whole commitments, to which each round adds that of the schedule
/// that earns most at the master's prices.
/// <para>
/// Once every unit's part is such a mean, the master's cost is at least the greatest value of the Lagrangian dual. That
/// cost, less what the best schedules earn above the mixes, is at most the dual's value at the master's prices. So
/// those extra earnings are a proven gap.
/// </para>
/// </summary>
internal sealed class ConvexHullSearch(DayAheadResult cleared) : IDisposable
{
    /// <summary>The gap counts as closed at this share of the commitment's cost: the solver's precision.</summary>
    private const double GapShare = 1e-7;

    /// <summary>A gain below this is within the tolerances of the solves that measure it.</summary>
    private const double LeastGainAmount = 1e-4;

    private readonly Window _window = cleared.Window;
    private readonly GridModel _master = new(cleared.Window, ModelPurpose.Dispatch);
    private readonly SortedDictionary<int, ScheduleMix> _mixes = [];

    /// <summary>Only the time limit uses the clock.</summary>
    public PricingRun Run(int maxRounds)
    {
        var allowedGap = GapShare * Math.Abs(cleared.Gap.ProductionCost);
        PricingRun? best = null;
        for (var round = 1; ; round++)
        {
            var (solved, point) = PricingRun.Solve(_master, _window);
            var run = WithMixes(solved, point);
            var (gapAmount, hasNewCommitments) = AddBetterCommitments(run);
            var inexact = InexactUnitsAt(point);

            var isProven = inexact.Count == 0;
            var isClosed = gapAmount <= allowedGap || !hasNewCommitments;
            if (isProven && isClosed)
                return run with { Gap = new PricingGap(gapAmount, IsOpen: false) };
            if (isProven && (best is null || gapAmount < best.Gap.Amount))
                best = run with { Gap = new PricingGap(gapAmount, IsOpen: true) };
            var mustEnd = round >= maxRounds || _master.IsShortOfTime;
            if (mustEnd && best is not null)
                return best;

            foreach (var unit in inexact)
                ReplaceByMix(unit, point, run.Units[unit]);
        }
    }

    public void Dispose()
    {
        _master.Dispose();
        foreach (var mix in _mixes.Values)
            mix.Dispose();
    }

    private (double GapAmount, bool HasNewCommitments) AddBetterCommitments(PricingRun run)
    {
        var gapAmount = 0.0;
        var hasNewCommitments = false;
        foreach (var (unit, mix) in _mixes)
        {
            var (isOn, gain) = mix.BestAt(run.Prices, run.Units[unit]);
            gapAmount += gain;
            if (gain < LeastGainAmount)
                continue;
            mix.Add(isOn);
            hasNewCommitments = true;
        }

        return (gapAmount, hasNewCommitments);
    }

    /// <summary>The units whose relaxation may be doing what no mean of whole schedules can.</summary>
    private List<int> InexactUnitsAt(ProgramPoint point)
    {
        return [.. Enumerable.Range(0, _master.Units.Count).Where(IsInexact)];

        bool IsInexact(int unit)
        {
            var model = _master.Units[unit];
            return !_mixes.ContainsKey(unit) && !model.HasExactRelaxation && !model.IsWholeAt(point);
        }
    }

    /// <summary>The cleared commitment keeps the master feasible, and the others keep it near its solution.</summary>
    private void ReplaceByMix(int unit, ProgramPoint point, UnitSchedule relaxed)
    {
        var mix = new ScheduleMix(_master, _window, unit, point);
        _mixes.Add(unit, mix);
        mix.Add(Array.ConvertAll(cleared.WithLookahead().Intervals, interval => interval.IsOn[unit]));
        foreach (var isOn in WholeCommitments.Of(relaxed.On))
            mix.Add(isOn);
    }

    private PricingRun WithMixes(PricingRun run, ProgramPoint point)
    {
        var units = run.Units.ToArray();
        foreach (var (unit, mix) in _mixes)
            units[unit] = mix.MeanAt(point);
        return run with { Units = units };
    }
}

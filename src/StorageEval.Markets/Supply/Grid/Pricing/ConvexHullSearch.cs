using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>
/// Column generation (Dantzig and Wolfe) for convex-hull prices. The master is the window's relaxation, with its
/// network, reserves and storage. A unit stays in it as it is for as long as its part of the solution is known to be a
/// mean of whole schedules. Otherwise it is replaced by a mix of such schedules, to which each round adds the one that
/// earns most at the master's prices.
/// <para>
/// Once every unit's part is such a mean, the master's cost is at least the greatest value of the Lagrangian dual. That
/// cost, less what the new schedules earn above the mixes, is at most the dual's value at the master's prices. So those
/// extra earnings are a proven gap.
/// </para>
/// </summary>
internal sealed class ConvexHullSearch(DayAheadResult cleared) : IDisposable
{
    /// <summary>The gap counts as closed at this share of the commitment's cost.</summary>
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
            var (run, point) = PricingRun.Solve(_master, _window);
            var (gapAmount, hasNewSchedules) = AddBetterSchedules(run.Prices);
            var isClosed = gapAmount <= allowedGap || !hasNewSchedules;
            var mustEnd = round >= maxRounds || _master.IsShortOfTime;

            var inexact = InexactUnitsAt(point);
            var isProven = inexact.Count == 0;
            if (isProven && (best is null || isClosed || gapAmount < best.Gap.Amount))
                best = WithMixes(run, point) with { Gap = new PricingGap(gapAmount, IsOpen: !isClosed) };
            if (best is not null && (!best.Gap.IsOpen || mustEnd))
                return best;

            // While the mixes are poor, prices swing and leave units fractional that end up whole.
            if (isClosed || mustEnd)
                inexact.ForEach(unit => ReplaceByMix(unit, point, run.Prices));
        }
    }

    public void Dispose()
    {
        _master.Dispose();
        foreach (var mix in _mixes.Values)
            mix.Dispose();
    }

    private (double GapAmount, bool HasNewSchedules) AddBetterSchedules(StepPrices[] prices)
    {
        var gapAmount = 0.0;
        var hasNewSchedules = false;
        foreach (var mix in _mixes.Values)
        {
            var schedule = mix.BestAt(prices);
            var gain = mix.ProfitOf(schedule, prices) - mix.KnownProfitAt(prices);
            gapAmount += Math.Max(0, gain);
            if (gain < LeastGainAmount)
                continue;
            mix.Add(schedule);
            hasNewSchedules = true;
        }

        return (gapAmount, hasNewSchedules);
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

    /// <summary>The cleared schedule keeps the master feasible.</summary>
    private void ReplaceByMix(int unit, ProgramPoint point, StepPrices[] prices)
    {
        var mix = new ScheduleMix(_master, _window, unit, point);
        _mixes.Add(unit, mix);
        mix.Add(UnitSchedule.AsCleared(cleared.WithLookahead(), unit, _window.ForUnit(unit).Offer));
        mix.Add(mix.BestAt(prices));
    }

    private PricingRun WithMixes(PricingRun run, ProgramPoint point)
    {
        var units = run.Units.ToArray();
        foreach (var (unit, mix) in _mixes)
            units[unit] = mix.MeanAt(point);
        return run with { Units = units };
    }
}

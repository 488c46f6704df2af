using Google.OrTools.LinearSolver;
using StorageEval.Core.Grids;

namespace StorageEval.Tests.Grids;

/// <summary>
/// One unit's best profit at hourly prices by brute force: every pattern of on and off that keeps its minimum times,
/// each dispatched by a plain linear program on another solver.
/// </summary>
internal static class EveryCommitment
{
    /// <summary>The reserve is upward, and shares the hour's ramp with energy.</summary>
    public static double BestProfit(Generator unit, double[] prices, double[] reservePrices)
    {
        var best = double.NegativeInfinity;
        for (var bits = 0; bits < 1 << prices.Length; bits++)
        {
            var isOn = prices.Select((_, hour) => ((bits >> hour) & 1) == 1).ToArray();
            if (SwitchingCost(unit, isOn) is { } cost)
                best = Math.Max(best, BestMargin(unit, isOn, prices, reservePrices) - cost);
        }

        return best;
    }

    /// <summary>Null if the unit may not follow the pattern.</summary>
    private static double? SwitchingCost(Generator unit, bool[] isOn)
    {
        var (wasOn, hours, mw) = unit.Initial!;
        if ((unit.MustRun && isOn.Contains(false)) || (wasOn && !isOn[0] && mw > unit.StopLimitMw))
            return null;
        var cost = 0.0;
        foreach (var on in isOn)
        {
            if (on != wasOn)
            {
                if (hours < (wasOn ? unit.MinUpHours : unit.MinDownHours))
                    return null;
                cost += on ? unit.StartAfter(hours).Cost : unit.StopCost;
                hours = 0;
            }

            wasOn = on;
            hours++;
        }

        return cost;
    }

    private static double BestMargin(Generator unit, bool[] isOn, double[] prices, double[] reservePrices)
    {
        using var solver = Solver.CreateSolver("GLOP");
        var margin = new LinearExpr();
        var earlierMw = unit.Initial!.IsOn ? solver.MakeNumVar(unit.Initial.Mw, unit.Initial.Mw, "") : null;
        for (var hour = 0; hour < isOn.Length; hour++)
        {
            if (!isOn[hour])
            {
                earlierMw = null;
                continue;
            }

            var mw = solver.MakeNumVar(unit.MinMw(), unit.MaxMw(), "");
            var reserveMw = solver.MakeNumVar(0, unit.MaxMw(), "");
            var cost = solver.MakeNumVar(double.NegativeInfinity, double.PositiveInfinity, "");
            foreach (var (from, to) in unit.Curve.Zip(unit.Curve.Skip(1)))
            {
                var slope = (to.CostPerHour - from.CostPerHour) / (to.Mw - from.Mw);
                solver.Add(cost >= from.CostPerHour + (slope * (mw - from.Mw)));
            }

            var stopsNext = hour + 1 < isOn.Length && !isOn[hour + 1];
            solver.Add(mw + reserveMw <= Math.Min(unit.MaxMw(), stopsNext ? unit.StopLimitMw : unit.MaxMw()));
            if (earlierMw is null)
            {
                solver.Add(mw + reserveMw <= unit.StartLimitMw);
            }
            else
            {
                solver.Add(mw + reserveMw - earlierMw <= unit.RampUpMwPerHour);
                solver.Add(earlierMw - mw <= unit.RampDownMwPerHour);
            }

            margin += (prices[hour] * mw) + (reservePrices[hour] * reserveMw) - cost;
            earlierMw = mw;
        }

        solver.Maximize(margin);
        return solver.Solve() == Solver.ResultStatus.OPTIMAL ? solver.Objective().Value() : double.NegativeInfinity;
    }
}

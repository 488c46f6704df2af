using StorageEval.Core.Numerics;
using StorageEval.Optimization.Sizing;

namespace StorageEval.Studies.Sizing;

/// <summary>
/// Finds the size with the highest NPV by cutting planes: it dispatches the size that the tangents so far make most
/// promising, until none promises more than the best in hand.
/// </summary>
/// <param name="space">The sizes allowed.</param>
/// <param name="value">Holds the trials, which other cases may have begun.</param>
/// <param name="npvOf">The NPV of a size that has a given value over the period.</param>
internal sealed class SizeSearch(SizeSpace space, ValueBound value, Func<StorageSize, double, double> npvOf)
{
    private const double RelativeGap = 1e-4;
    private const double Reach = 2;
    private const int MostTrials = 80;
    private const int MostBreakEvenTrials = 12;
    private const double Nudge = 1e-4;

    // The NPV is linear in value, power and energy but for tax losses, debt limits and capped grants, so it has
    // tangents too.
    private readonly List<(Trial Trial, double PerValue, Tangent Npv)> _appraised = [];

    /// <summary>The best size found, and the most NPV that any size can have.</summary>
    public (StorageSize Size, double Bound) Best()
    {
        if (value.Trials.Count == 0)
            value.Try(space.Nearest(space.Range.MaxKw / 10, hours: 2));
        for (var round = 0; ; round++)
        {
            Appraise();
            var best = _appraised.MaxBy(one => one.Npv.Value).Npv;
            var (anywhere, bound) = MostPromising(best.Size, double.PositiveInfinity);
            if (bound - best.Value <= Tolerance(best.Size, best.Value) || round == MostTrials)
                return (best.Size, Math.Max(bound, best.Value));

            // Far from the best size the tangents say little, and the solver has far to go.
            var (nearby, promise) = MostPromising(best.Size, Reach);
            value.Try(promise - best.Value > Tolerance(best.Size, best.Value) ? nearby : anywhere);
        }
    }

    /// <summary>
    /// The NPV gap that counts as none: a small share of the NPV, and of the costs for one that is near zero.
    /// </summary>
    public double Tolerance(StorageSize size, double npv) =>
        RelativeGap * (Math.Abs(npv) + (0.1 * Math.Abs(npvOf(size, 0)))) + 1e-6;

    /// <summary>
    /// Grows a size that pays, at its duration, until it no longer does. The curve holds the sizes dispatched on the
    /// way.
    /// </summary>
    public (double? BreakEvenKwh, List<CurvePoint> Curve) BreakEven(StorageSize best, bool drawsCurve)
    {
        var mostKw = space.Range.MostKw(best.Hours);
        List<CurvePoint> curve = [];
        if (drawsCurve && !space.NeedsStorage)
            NpvAt(best.PowerKw / 2);
        for (var round = 0; round < MostBreakEvenTrials; round++)
        {
            // The tangents promise too much, so each zero of theirs lies at or beyond the true one.
            var isWithinLimits = Promise(Grown(mostKw)) < 0;
            var powerKw = isWithinLimits
                ? Bisection.LastWhere(kw => Promise(Grown(kw)) >= 0, best.PowerKw, mostKw)
                : mostKw;
            if (NpvAt(powerKw) < -10 * Tolerance(Grown(powerKw), 0))
                continue;
            if (drawsCurve && powerKw > best.PowerKw)
                NpvAt((best.PowerKw + powerKw) / 2);
            return (isWithinLimits ? Grown(powerKw).EnergyKwh : null, curve);
        }

        return (null, curve);

        StorageSize Grown(double powerKw) => space.Nearest(powerKw, best.Hours);

        double NpvAt(double powerKw)
        {
            var trial = value.Try(Grown(powerKw));
            Appraise();
            curve.Add(new(trial.Size.EnergyKwh, _appraised[^1].Npv.Value));
            return curve[^1].Npv;
        }
    }

    private void Appraise()
    {
        foreach (var trial in value.Trials.Skip(_appraised.Count))
        {
            var size = trial.Size;
            var npv = npvOf(trial.Size, trial.Value);
            var moreKw = Nudge * size.PowerKw;
            var moreKwh = Nudge * size.EnergyKwh;
            var moreValue = Nudge * (1 + Math.Abs(trial.Value));
            var perKw = (npvOf(size with { PowerKw = size.PowerKw + moreKw }, trial.Value) - npv) / moreKw;
            var perKwh = (npvOf(size with { EnergyKwh = size.EnergyKwh + moreKwh }, trial.Value) - npv) / moreKwh;
            _appraised.Add(
                (trial, (npvOf(size, trial.Value + moreValue) - npv) / moreValue, new(size, npv, perKw, perKwh, 0))
            );
        }
    }

    /// <summary>The most NPV that a size can have.</summary>
    private double Promise(StorageSize size)
    {
        var mostValue = value.At(size);
        var least = double.PositiveInfinity;
        foreach (var (trial, perValue, npv) in _appraised)
            least = Math.Min(least, npv.At(size) + (perValue * (mostValue - trial.Value)));
        return least;
    }

    /// <summary>Among the sizes whose power and duration are within a factor of the centre's.</summary>
    private (StorageSize Size, double Promise) MostPromising(StorageSize centre, double factor)
    {
        var powerKw = Maximum
            .ByEqualRatios(
                kw => BestEnergy(kw).Value,
                Math.Max(space.Range.MinKw, centre.PowerKw / factor),
                Math.Min(space.Range.MaxKw, centre.PowerKw * factor)
            )
            .At;
        var (energyKwh, promise) = BestEnergy(powerKw);
        return (new(powerKw, energyKwh, space.ReserveKwh(powerKw)), promise);

        (double At, double Value) BestEnergy(double kw)
        {
            var (leastKwh, mostKwh) = space.EnergiesAt(kw);
            var reserveKwh = space.ReserveKwh(kw);
            var lowKwh = Math.Max(leastKwh, Math.Min(mostKwh, kw * centre.Hours / factor));
            return Maximum.ByEqualRatios(
                kwh => Promise(new(kw, kwh, reserveKwh)),
                lowKwh,
                Math.Min(mostKwh, kw * centre.Hours * factor)
            );
        }
    }
}

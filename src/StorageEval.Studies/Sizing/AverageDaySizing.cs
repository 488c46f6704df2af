using StorageEval.Core;
using StorageEval.Core.Numerics;
using StorageEval.Core.Records;

namespace StorageEval.Studies.Sizing;

/// <summary>
/// Sizes technologies on average days. The NPV is piecewise linear in the size, so trying every kink finds the exact
/// best.
/// </summary>
[StoredName("average-day-sizing")]
internal sealed record AverageDaySizing(
    AverageDay[] Days,
    AverageDaySettings Settings,
    double? Co2KgPerMwh,
    double CarbonPricePerTonne,
    double[] ComparedKwh
) : IWork<SizingJob, JobResult>
{
    private const int CurvePoints = 40;

    public JobResult Solve(SizingJob item, CancellationToken cancellation) =>
        new([.. item.Cases.Select(changes => Size(item.Candidate, changes, cancellation))], []);

    private Sized Size(Candidate candidate, Sensitivity changes, CancellationToken cancellation)
    {
        var (technology, range) = candidate;
        var appraisal = new AverageDayAppraisal(this, changes.Change(technology), changes);
        var leastKwh = range.MinKw * range.MinHours;
        var mostKwh = range.MostKwh(range.MaxKw);
        var sizesKwh = appraisal
            .KinksKwh()
            .Where(kwh => kwh > leastKwh && kwh < mostKwh)
            .Append(leastKwh)
            .Append(mostKwh)
            .Distinct()
            .Order();
        var best = sizesKwh.Select(At).MaxBy(size => Math.Round(size.Npv, 6))!;
        var bestKwh = best.Size.EnergyKwh;
        double? breakEvenKwh =
            best.Npv > 0 && At(mostKwh).Npv < 0 ? Bisection.LastWhere(kwh => At(kwh).Npv >= 0, bestKwh, mostKwh) : null;
        var curveKwh = Enumerable
            .Range(1, best.Npv > 0 ? CurvePoints : 0)
            .Select(point => (breakEvenKwh ?? mostKwh) * point / CurvePoints);
        return new(changes.Name, technology.Name, best, [.. ComparedKwh.Select(At)])
        {
            BreakEvenKwh = breakEvenKwh,
            BreakEvenCostShare = BreakEvenCosts.Share(share =>
                new AverageDayAppraisal(this, changes.Change(technology, share), changes).At(bestKwh).Npv
            ),
            Curve = [.. curveKwh.Append(bestKwh).Distinct().Order().Select(kwh => new CurvePoint(kwh, At(kwh).Npv))],
        };

        AppraisedSize At(double kwh)
        {
            cancellation.ThrowIfCancellationRequested();
            return appraisal.At(kwh);
        }
    }
}

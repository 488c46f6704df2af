using StorageEval.Core;
using StorageEval.Core.Records;
using StorageEval.Core.Tariffs;
using StorageEval.Optimization;
using StorageEval.Optimization.Sites;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.PeakShaving;

/// <summary>A meter, and a size of store to run at it.</summary>
internal sealed record Trial(string Site, double[] LoadKw, double PowerKw, double DurationHours);

/// <summary>What the optimiser achieved in a <see cref="Trial"/>.</summary>
/// <param name="RevenuePerKwhYear">The saving on the bill, after losses, for each kWh installed.</param>
/// <param name="PeakCutKw">The mean over the months.</param>
/// <param name="AuditChecks">How many rules were tested.</param>
/// <param name="AuditViolations">Those broken.</param>
internal sealed record TrialResult(
    double RevenuePerKwhYear,
    double PeakCutKw,
    long AuditChecks,
    string[] AuditViolations
);

/// <summary>Runs the optimiser for the screen.</summary>
[StoredName("peak-shaving")]
internal sealed record ScreenWork(SiteTerms Terms, StoreDesign Design, StoreCosts Costs, SolverOptions Options)
    : IWork<Trial, TrialResult>
{
    /// <summary>The powers, as shares of the peak, to which a curve is fitted.</summary>
    public static IReadOnlyList<double> RefitShares { get; } = [0.15, 0.2, 0.25, 0.3];

    public TrialResult Solve(Trial item, CancellationToken cancellation)
    {
        var asset = Design.Sized(
            item.Site,
            item.PowerKw,
            item.DurationHours,
            Costs.Capital(item.PowerKw, item.DurationHours)
        );
        var result = SiteOperation.Run(new Site(Terms, item.LoadKw), asset, _ => [], Options, cancellation).Site;
        var years = Terms.Calendar.Months.Length / 12.0;
        return new(
            result.Saving / years / (1000 * asset.EnergyMwh),
            MeanPeakKw(result.Without) - MeanPeakKw(result.With),
            result.AuditChecks,
            result.AuditViolations
        );
    }

    private static double MeanPeakKw(Bill bill) =>
        bill.Months.Average(month => month.Lines.Single(line => line.Kind == ChargeKind.Demand).Quantity!.Value);
}

/// <summary>Measures a meter's spikes for each duration.</summary>
[StoredName("load-spikes")]
internal sealed record SpikeWork(BillingCalendar Calendar, double[] DurationsHours) : IWork<double[], Spikes[]>
{
    public Spikes[] Solve(double[] item, CancellationToken cancellation) =>
        [
            .. DurationsHours.Select(hours =>
                Spikes.Of(item, Calendar.Months.Select(month => (month.First, month.Count)), Calendar.StepHours, hours)
            ),
        ];
}

using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Sites;

namespace StorageEval.Studies.Sizing;

/// <summary>
/// What a little more load adds to a site's bills, demand charges and minimums aside. Blocks, riders and taxes count.
/// </summary>
internal sealed class MarginalPrices(Site site)
{
    private const double NudgeKwh = 0.01;

    private readonly double[] _netKw = site.NetKw();
    private readonly BillingCalendar _calendar = site.Terms.Calendar with
    {
        MinimumPerYear = null,
        Months =
        [
            .. site.Terms.Calendar.Months.Select(month =>
                month with
                {
                    Minimum = null,
                    Demand = [.. month.Demand.Select(charge => charge with { Blocks = [] })],
                }
            ),
        ],
    };

    /// <summary>
    /// The mean price of those of these steps in which the site imports, or of all of them if it never does.
    /// </summary>
    public double OfUse(int[] steps) =>
        Array.FindAll(steps, step => _netKw[step] > 0) is { Length: > 0 } importing
            ? PerKwh(_netKw, importing, _ => 1)
            : PerKwh(site.LoadKw, steps, _ => 1);

    /// <summary>
    /// The mean credit on the surplus in these steps, or on their generation if there is no surplus yet.
    /// </summary>
    public double OfSurplus(int[] steps) =>
        Array.Exists(steps, step => _netKw[step] < 0)
            ? PerKwh(_netKw, steps, step => Math.Max(0, -_netKw[step]))
            : PerKwh(
                _calendar.ExportRule == ExportRule.NetMetering ? _netKw : Array.ConvertAll(site.PvKw!, kw => -kw),
                steps,
                step => Math.Max(0, site.PvKw![step])
            );

    private double PerKwh(double[] netKw, int[] steps, Func<int, double> weight)
    {
        var nudgedKw = (double[])netKw.Clone();
        var totalWeight = steps.Sum(weight);
        foreach (var step in totalWeight > 0 ? steps : [])
            nudgedKw[step] += NudgeKwh / _calendar.StepHours * weight(step) / totalWeight;
        var before = BillCalculator.Bill(_calendar, netKw);
        var after = BillCalculator.Bill(_calendar, nudgedKw);
        return Math.Round(after.Months.Zip(before.Months, (more, less) => more.Total - less.Total).Sum() / NudgeKwh, 8);
    }
}

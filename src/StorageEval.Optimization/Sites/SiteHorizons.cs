using StorageEval.Core.Auditing;
using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Programs;
using StorageEval.Optimization.Retail;

namespace StorageEval.Optimization.Sites;

/// <summary>The steps of one model.</summary>
internal readonly record struct SiteHorizon(int First, int Count);

/// <summary>
/// Splits a site's period into models that need nothing from each other, for studies that solve each of them many
/// times.
/// </summary>
internal static class SiteHorizons
{
    /// <summary>The months, unless a ratchet ties them into one.</summary>
    public static SiteHorizon[] Of(BillingCalendar calendar)
    {
        var hasRatchet = calendar.Months.Any(month => month.Demand.Any(charge => charge.Floors.Length > 0));
        if (hasRatchet)
            return [new SiteHorizon(0, calendar.PeriodOfStep.Length)];
        return [.. calendar.Months.Select(month => new SiteHorizon(month.First, month.Count))];
    }

    /// <summary>
    /// Whether a month hands net-metering credit to the next, without storage. Months planned apart may then each spend
    /// it.
    /// </summary>
    public static bool CarriesCredit(Site site) =>
        site.Terms.Calendar.ExportRule == ExportRule.NetMetering
        && BillCalculator
            .Bill(site.Terms.Calendar, site.NetKw())
            .Months.SkipLast(1)
            .Any(month => month.CreditKwh.Sum() > 0);

    /// <summary>
    /// Whether a kWh of credit never saves more in a later month. Otherwise one model for all months is an integer
    /// program, too slow to solve many times.
    /// </summary>
    public static bool CreditNeverGains(BillingCalendar calendar)
    {
        var hasBlocks = calendar.Months.Any(month => month.Energy.Any(period => period.Blocks.Length != 1));
        if (hasBlocks)
            return false;

        foreach (var (month, next) in calendar.Months.Zip(calendar.Months.Skip(1)))
        {
            if (month.EndsYear)
                continue;
            foreach (var period in month.Energy)
            {
                var laterPricePerKwh = next.Energy[period.CreditGoesTo].Blocks[0].PricePerKwh;
                if (laterPricePerKwh > period.Blocks[0].PricePerKwh)
                    return false;
            }
        }

        return true;
    }

    /// <summary>The bill of one horizon. Net-metering credit comes into it as it would without storage.</summary>
    public static RetailBillService BillOf(Site site, SiteHorizon horizon)
    {
        var baselineKw = site.NetKw();
        var meter = new Meter(site.Terms.Calendar, baselineKw);
        foreach (var kw in baselineKw.AsSpan(0, horizon.First))
            meter.Record(kw);
        return new(meter, baselineKw[horizon.First..(horizon.First + horizon.Count)], site.Terms.StorageExports);
    }

    public static PlannedBill[] Planned(RetailBillService bill, Solution solution, double weight = 1) =>
        [
            .. bill.ExactBills.Select(exact => new PlannedBill(
                exact.Month,
                solution[exact.Bill],
                (solution.Bound - solution.Objective) / weight
            )),
        ];

    /// <summary>
    /// Bills the site with this much sent out by storage in each step, and checks the models' own bills against that.
    /// </summary>
    public static SiteResult Settle(Site site, double[] exportMw, IEnumerable<PlannedBill> planned)
    {
        var calendar = site.Terms.Calendar;
        var baselineKw = site.NetKw();
        var log = new AuditLog("The site");
        double[] netKw = [.. baselineKw.Zip(exportMw, (kw, mw) => kw - (1000 * mw))];
        var without = BillCalculator.Bill(calendar, baselineKw);
        var with = BillCalculator.Bill(calendar, netKw);

        // Credit that is carried forward, and a yearly minimum, lie outside any one horizon's model.
        var monthsStandAlone = calendar is { ExportRule: not ExportRule.NetMetering, MinimumPerYear: null };
        if (monthsStandAlone)
        {
            foreach (var bill in planned)
                bill.Check(without, with, log);
        }

        return new SiteResult(without, with, netKw, (int)log.Checks, log.Checks, [.. log.Violations]);
    }
}

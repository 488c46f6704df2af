using StorageEval.Core.Finance;
using StorageEval.Core.Technologies;
using StorageEval.Optimization.Sizing;

namespace StorageEval.Studies.Sizing;

/// <summary>Appraises sizes of one technology under the finance of one case.</summary>
internal sealed class ProjectTerms
{
    private readonly FinanceTerms _terms;
    private readonly Technology _costs;

    /// <param name="finance">The base case's.</param>
    /// <param name="technology">The base case's.</param>
    /// <param name="changes">The case.</param>
    /// <param name="costShare">Scales the case's capital costs.</param>
    public ProjectTerms(FinanceTerms finance, Technology technology, Sensitivity changes, double costShare = 1)
    {
        _terms = finance.Over<FinanceTerms>(null);
        _costs = changes.Change(technology, costShare);
        _terms.DiscountRate = changes.DiscountRate ?? finance.DiscountRate;
        _terms.RevenueEscalation = changes.PriceGrowth ?? finance.RevenueEscalation;
        if (_costs.CycleLife is not null)
            _costs.CalendarLifeYears ??= finance.ProjectYears;
    }

    /// <summary>
    /// Cycles are rationed so that they last the calendar life. Variable O&amp;M is weighed against revenue as the NPV
    /// weighs it.
    /// </summary>
    public CyclingTerms CyclingOver(double hoursPerYear)
    {
        var lines = Appraise(default, [("one", 1)], dischargedMwh: 1).Lines;
        var perRevenue = lines.Single(line => line.IsRevenue).ByYear.Sum();
        return new(
            -lines.Single(line => line.Name == "variable_om").ByYear.Sum() / perRevenue,
            _costs.CycleLife / _costs.CalendarLifeYears / hoursPerYear
        );
    }

    /// <summary>The NPV if a year's revenue, net of variable O&amp;M, is this much.</summary>
    public double Npv(StorageSize size, double yearlyValue) =>
        Appraise(size, [("net", yearlyValue)], dischargedMwh: 0).Npv;

    public AppraisedSize Appraise(OperatingYear year) =>
        Appraise(year.Size, year.Revenue, year.DischargedMwh) with
        {
            AvoidedTonnesPerYear = year.AvoidedTonnes,
        };

    private AppraisedSize Appraise(StorageSize size, (string Service, double Amount)[] revenue, double dischargedMwh)
    {
        var project = new Project
        {
            PowerKw = size.PowerKw,
            EnergyKwh = size.EnergyKwh,
            Costs = _costs,
            Years = _terms.ProjectYears!.Value,
            Revenue = revenue,
            DischargedMwh = dischargedMwh,
        };
        var lines = new Appraisal(project, _terms).Statement.Lines.Select(line => new DiscountedLine(
            line.Name,
            line.Kind == LineKind.Revenue,
            [.. line.Amounts.Select((amount, year) => amount * Discounting.Factor(_terms.NominalDiscountRate, year))]
        ));
        return new(size, [.. lines], project.CapitalCost, 1000 * dischargedMwh, null);
    }
}

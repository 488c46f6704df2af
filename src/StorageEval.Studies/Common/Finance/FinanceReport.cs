using System.Text.Json.Nodes;
using StorageEval.Core.Finance;
using StorageEval.Core.Results;
using StorageEval.Core.Settings;
using StorageEval.Core.Wear;

namespace StorageEval.Studies.Common.Finance;

/// <summary>What the summary and the report say of an appraisal.</summary>
internal sealed class FinanceReport(FinancePlan plan, AppraisedAsset[] assets, Verdict total)
{
    private const int MaxAssetsInWorkbook = 50;
    private const int MaxDaysInWorkbook = 100_000;
    private const double UsualCyclesPerYear = 370;

    private FinanceTerms Terms => plan.Terms;

    private int Years => Terms.ProjectYears!.Value;

    private AssetBook Period => assets[0].Book;

    private bool HasWorkbook =>
        assets.Length <= MaxAssetsInWorkbook && assets.Sum(asset => asset.Book.Days) <= MaxDaysInWorkbook;

    public void AddTo(StudyOutcome outcome)
    {
        outcome.Summary["finance"] = Summary();
        outcome.Figures.AddRange(Figures());
        outcome.Charts.AddRange(Charts());
        outcome.Assumptions.AddRange(Assumptions());
        outcome.Warnings.AddRange(Warnings().OfType<string>());
    }

    private static string Percent(double share) => $"{100 * share:#,0.##}%";

    private string Money(double amount) => $"{amount:N0} {plan.Currency}";

    private JsonObject Summary() =>
        new(Verdict.Measures.Select(measure => KeyValuePair.Create(measure.Name, (JsonNode?)measure.Of(total))))
        {
            ["irrs"] = new JsonArray([.. total.Returns.Irrs.Select(rate => (JsonNode)rate)]),
            ["irr_note"] = total.Returns.IrrNote,
            ["assets"] = assets.Length,
            ["project_years"] = Years,
            ["years_simulated"] = Period.Years,
            ["nominal_discount_rate"] = Terms.NominalDiscountRate,
            ["real_discount_rate"] = Discounting.RealRate(Terms.NominalDiscountRate, Terms.Inflation),
            ["services"] = new JsonArray([.. plan.Services.Select(service => (JsonNode)service)]),
            ["workbook"] = HasWorkbook ? FinanceNames.Workbook : null,
        };

    private IEnumerable<(string, string)> Figures()
    {
        yield return ($"NPV over {Years} years", Money(total.Returns.Npv));
        if (total.Debt > 0)
            yield return ("NPV without the loan", Money(total.WithoutLoan.Npv));
        yield return (
            "Owner's IRR",
            total.Returns.Irrs.Length == 0 ? "none" : string.Join(" and ", total.Returns.Irrs.Select(Percent))
        );
        yield return (
            "Owner's payback",
            total.Returns.PaybackYears is { } years ? $"{years:N1} years" : $"not within {Years} years"
        );
        if (total.BenefitCostRatio is { } ratio)
            yield return ("Benefit-cost ratio", $"{ratio:N2}");
        if ((total.Lcos ?? total.LcosWithoutCharging) is { } lcos)
            yield return (
                total.Lcos is null ? "Levelised cost, charging aside" : "Levelised cost of storage",
                $"{Money(lcos)}/MWh"
            );
    }

    private IEnumerable<ChartSpec> Charts()
    {
        ChartColumn[] kinds =
        [
            .. Enum.GetValues<LineKind>()
                .Where(wanted => total.Statement.Total(kind => kind == wanted).Any(amount => amount != 0))
                .Select(kind => new ChartColumn(SettingKey.NameOf(kind), $"{kind}")),
        ];
        yield return new(ChartKind.StackedBars, "Yearly cash flow", FinanceNames.CashFlow, "year", kinds)
        {
            XUnit = "Year",
            Unit = plan.Currency,
            Note = "In the money of each year.",
        };
        yield return new(
            ChartKind.Lines,
            "The owner's running total",
            FinanceNames.CashFlow,
            "year",
            [new("cumulative_present_value", "Discounted"), new("cumulative", "Not discounted", true)]
        )
        {
            XUnit = "Year",
            Unit = plan.Currency,
            Note = "The discounted line ends at the NPV.",
        };
        yield return new(
            ChartKind.Bars,
            "Present value of each line",
            FinanceNames.Statement,
            "line",
            [new("present_value", "Present value")]
        )
        {
            Unit = plan.Currency,
        };
        if (assets.Any(asset => asset.Appraisal.Cells.MeanCapacity.Skip(1).Min() < 1 - 1e-9))
            yield return new(
                ChartKind.Lines,
                "Energy capacity",
                FinanceNames.Schedule,
                "year",
                [new("mean_capacity", "Capacity")]
            )
            {
                GroupBy = "asset",
                XUnit = "Year",
                Unit = "Share of nameplate",
            };
        if (assets.Length > 1)
        {
            yield return new(
                ChartKind.Table,
                "Finance by asset",
                FinanceNames.Assets,
                "asset",
                [
                    new("capital_cost", "Capital cost"),
                    new("npv", "NPV"),
                    new("irr", "IRR (fraction)"),
                    new("payback_years", "Payback, years"),
                    new("cell_life_years", "Cell life, years"),
                ]
            );
        }
    }

    private IEnumerable<string> Assumptions()
    {
        var who = assets.Length == 1 ? assets[0].Name : $"{assets.Length:N0} assets together";
        var loan =
            total.Debt > 0
                ? $"{Money(total.Debt)} is borrowed at {Percent(Terms.LoanRate)} over {Terms.LoanYears ?? Years} years"
                : "nothing is borrowed";
        yield return $"Finance covers {who}. Of a capital cost of {Money(total.CapitalCost)}, {loan}. "
            + $"Income tax is {Percent(Terms.Tax.Rate)}.";
        yield return $"Cash flows are nominal, with {Percent(Terms.Inflation)} inflation, "
            + "and fall at the end of each year. They are discounted at "
            + $"{Percent(Terms.NominalDiscountRate)} nominal, "
            + $"which is {Percent(Discounting.RealRate(Terms.NominalDiscountRate, Terms.Inflation))} real.";
        yield return $"The simulated days, scaled to one year, repeat for {Years} years; "
            + $"{Percent(Terms.RevenueFadeShare!.Value)} of revenue falls in step with energy capacity.";
        yield return "Wear enters the statement once, as lost capacity and new cells. "
            + "A degradation cost only steers dispatch and is not in the statement.";
        foreach (
            var citation in assets
                .Select(asset => asset.Financed.Technology?.Citation)
                .OfType<string>()
                .Distinct()
                .Take(20)
        )
            yield return $"Costs and lives that 'finance' does not give are those of {citation}, "
                + "with no change for inflation or currency since.";
    }

    private IEnumerable<string?> Warnings()
    {
        yield return Annualising.Warning("Finance", Period.Days, Period.Years);
        yield return total.Returns.IrrNote;
        if (!HasWorkbook)
            yield return $"No workbook was written: it holds up to {MaxAssetsInWorkbook} assets and "
                + $"{MaxDaysInWorkbook:N0} asset-days. Name fewer in 'finance.assets'.";
        yield return Of(
            asset => asset.Financed.Costs is { CalendarLifeYears: null, CycleLife: null },
            "no calendar_life_years or cycle_life is known, so the statement has no fade and no replacement."
        );
        yield return Of(
            asset =>
                asset.Financed.Costs is { CalendarLifeYears: not null, CycleLife: null }
                && (
                    asset.Financed.Asset.WearCostPerMwh > 0
                    || asset.Appraisal.Project.EquivalentFullCycles > UsualCyclesPerYear
                ),
            "it has a degradation cost or cycles more than once a day, but no cycle_life is known, "
                + "so cycling does not shorten its life in the statement."
        );
        yield return Of(
            asset =>
                asset.Financed
                    is { Technology: not null, Costs: { PowerCostPerKw: null } or { EnergyCostPerKwh: null } },
            "the technology lacks power_cost_per_kw or energy_cost_per_kwh, which is taken as 0."
        );
        yield return Of(
            asset => Terms.Upkeep == Upkeep.Augment && asset.Appraisal.Cells.Ageing.LifeYears < Years - 1e-6,
            "augmentation keeps the first cells running beyond their rated life, at the same rate of fade."
        );
        yield return Of(
            asset =>
                Terms is { Upkeep: Upkeep.Replace, ResidualValue: false }
                && asset.Appraisal.Cells is { UnusedShare: > 0.5 } cells
                && cells.Bought.Sum() > 0,
            "the last cells are bought with over half their life left at the end, which earns nothing; "
                + "consider 'residual_value: true' or other project_years."
        );
        yield return Of(
            asset => asset.Appraisal.DebtCapacity > asset.Appraisal.Loan.Amount,
            "min_debt_coverage would allow more debt than the cost left after the down payment, "
                + "so the loan is capped at that cost."
        );
    }

    private string? Of(Func<AppraisedAsset, bool> applies, string warning) =>
        assets.Where(applies).ToList() switch
        {
            [] => null,
            [var only] => $"Finance of {only.Name}: {warning}",
            var several => $"Finance of {several[0].Name} and {several.Count - 1:N0} more: {warning}",
        };
}

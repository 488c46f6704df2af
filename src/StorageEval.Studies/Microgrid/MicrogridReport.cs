using System.Text.Json.Nodes;
using StorageEval.Core.Results;
using StorageEval.Optimization.Sites;
using StorageEval.Optimization.Sites.TwoParty;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.Microgrid;

/// <summary>Words a microgrid's result.</summary>
internal sealed class MicrogridReport(MicrogridInput input, MicrogridResult result)
{
    private const double HeadlineHours = 4;

    private readonly MicrogridScenario _scenario = input.Scenario;

    private bool IsSeparate => _scenario.Accounting == Accounting.Separate;

    public StudyOutcome ToOutcome(IResultTables tables)
    {
        var audit = new MicrogridAudit(input.Dispatch, input.Timeline, result.Schedule).Run(result.Bills.NetKw);
        var outage = result
            .Survival.Take(_scenario.Outages.Hours.Count)
            .MinBy(row => Math.Abs(row.Hours - HeadlineHours))!;
        var outcome = new StudyOutcome
        {
            Headline =
                $"{Worth()} It survives {outage.Survived.Share:0.#%} of {outage.Hours:0.##}-hour "
                + $"outages ({Conditions(outage)}).",
            Summary = Summary(),
            Figures =
            [
                .. Figures(),
                (
                    $"{outage.Hours:0.##}-hour outages survived",
                    $"{outage.Survived.Share:0.0%} ({outage.Survived.Low:0.0%} to {outage.Survived.High:0.0%})"
                ),
            ],
            Assumptions = [.. Assumptions()],
            Warnings = [.. Warnings()],
            AuditChecks = audit.Checks + result.Bills.AuditChecks,
            AuditViolations = audit.Violations,
        };
        SiteReport.AddTo(outcome, tables, input.Site, result.Bills, input.Timeline, _scenario.Currency);
        outcome.Charts.InsertRange(0, MicrogridTables.Charts(_scenario));
        return outcome;
    }

    private static string Conditions(SurvivalRow row) =>
        "starting charge: "
        + $"{row.StartingCharge}{(row.ServedShare < 1 ? $"; {row.ServedShare:0.#%} of the load served" : "")}";

    private static JsonObject Json(Balance balance) =>
        new()
        {
            ["benefits"] = balance.Benefits,
            ["costs"] = balance.Costs,
            ["net"] = balance.Net,
            ["benefit_cost_ratio"] = balance.Ratio,
        };

    private string Money(double amount) => $"{amount:N0} {_scenario.Currency}";

    private double ValueTo(Party party) => ServiceValues.Sum(result.Values, party);

    private string Worth()
    {
        var customers = $"{Money(ValueTo(Party.Customer))} to the customer";
        var worth = _scenario.Utility is null
            ? customers
            : $"{Money(ValueTo(Party.Utility))} to the utility {(IsSeparate ? "or" : "and")} {customers}";
        var net = result.PresentValues is { } present
            ? "; its net present value is "
                + $"{(IsSeparate ? "at most " : "")}{Money(present.BalanceOf(line => line.Total).Net)}"
            : "";
        return $"Over {input.Timeline.Days().Count:N0} days the microgrid is worth {worth}{net}.";
    }

    private JsonObject Summary()
    {
        var totals = new JsonObject
        {
            ["utility_value"] = _scenario.Utility is null ? null : ValueTo(Party.Utility),
            ["customer_value"] = ValueTo(Party.Customer),
            ["value"] = new JsonObject(
                result.Values.Select(value => KeyValuePair.Create(value.Service, (JsonNode?)value.Amount))
            ),
        };
        var summary = new JsonObject { ["totals"] = totals };
        if (result.PresentValues is { } present)
        {
            summary["present_value"] = new JsonObject
            {
                ["years"] = present.Years,
                ["utility"] = _scenario.Utility is null ? null : Json(present.BalanceOf(line => line.Utility)),
                ["customer"] = Json(present.BalanceOf(line => line.Customer)),
                ["total"] = Json(present.BalanceOf(line => line.Total)),
            };
        }

        return summary;
    }

    private IEnumerable<(string, string)> Figures()
    {
        if (_scenario.Utility is not null)
            yield return ("Value to the utility", Money(ValueTo(Party.Utility)));
        yield return ("Value to the customer", Money(ValueTo(Party.Customer)));
        if (result.PresentValues is not { } present)
            yield break;
        if (_scenario.Utility is not null)
        {
            yield return ("Utility's net present value", Money(present.BalanceOf(line => line.Utility).Net));
            yield return ("Customer's net present value", Money(present.BalanceOf(line => line.Customer).Net));
        }

        var total = present.BalanceOf(line => line.Total);
        yield return (
            $"Net present value over {present.Years} years{(IsSeparate ? ", at most" : "")}",
            Money(total.Net)
        );
        if (total.Ratio is { } ratio)
            yield return ("Benefits over costs", $"{ratio:0.00}");
    }

    private IEnumerable<string> Assumptions()
    {
        if (_scenario is { Utility: not null, Accounting: Accounting.Shared })
        {
            yield return "One dispatch serves both parties. Power and energy held for capacity, "
                + "ancillary services or demand response serve nothing else.";
            if (result.PresentValues is not null)
                yield return "The customer's bill savings and demand-response income are paid by the utility, "
                    + "so they cancel in the total. Deferred network upgrades are not valued.";
        }

        if (_scenario.Site.PvKw is not null && _scenario.Pv is null)
            yield return "The PV is there already: it helps in outages, but has neither cost nor benefit. "
                + "A 'pv' section would make it a part of the project.";
        if (_scenario.DemandResponse is not null)
            yield return "Demand response pays for being ready; no event is called.";
        if (result.PresentValues is not null)
            yield return "Yearly amounts are constant and real. Life left at the end is credited in a straight line. "
                + "Tax, grants, fade and the value of riding through outages are left out.";
        yield return "An outage starts in every hour, and is survived if any plan that knows its load and PV serves "
            + "the load throughout. One that passes the period's end goes on at its start.";
    }

    private IEnumerable<string> Warnings()
    {
        if (SiteHorizons.Of(input.Site.Terms.Calendar).Length > 1 && SiteHorizons.CarriesCredit(input.Site))
            yield return "Net-metering credit passes from month to month, but each month is planned apart. "
                + "The bills are exact, and one plan for the whole period could save more.";
        if (IsSeparate)
            yield return "With 'accounting: separate' each party has the same assets to itself and nothing is held "
                + "back for capacity or ancillary services, so the sum counts value twice and is an upper bound.";
        if (
            result.PresentValues is not null
            && Annualising.Warning("The present value", input.Timeline.Days().Count, Annualising.Years(input.Timeline))
                is { } partYear
        )
            yield return partYear;
    }
}

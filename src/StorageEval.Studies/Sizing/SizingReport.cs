using System.Text.Json.Nodes;
using StorageEval.Core.Results;
using StorageEval.Optimization.Sizing;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.Sizing;

/// <summary>Words a sizing study's result.</summary>
internal sealed class SizingReport(SizingInput input, SizingResult result)
{
    private const int YearsAlike = 5;

    private readonly SizingScenario _scenario = input.Scenario;

    public StudyOutcome ToOutcome(IResultTables tables)
    {
        var winner = result.Winner;
        var size = result.Winner?.Best.Size ?? default;
        var totals = new JsonObject
        {
            ["technology"] = winner?.Technology,
            ["power_kw"] = size.PowerKw,
            ["energy_kwh"] = size.EnergyKwh,
            ["reserve_kwh"] = size.ReserveKwh,
            ["npv"] = winner?.Best.Npv ?? 0,
            ["capital_cost"] = winner?.Best.CapitalCost ?? 0,
        };
        var outcome = new StudyOutcome
        {
            Headline = Headline(),
            Summary = new JsonObject { ["totals"] = totals },
            Figures = [.. Figures()],
            Assumptions = [.. Assumptions()],
            Warnings = [.. Warnings().Distinct()],
            AuditChecks = result.All.Sum(sized => sized.AuditChecks),
        };
        if (winner?.Dispatch?.Bills is { } bills)
            SiteReport.AddTo(outcome, tables, input.Site!, bills, input.Timeline, _scenario.Currency);
        outcome.AuditViolations.AddRange([
            .. result.All.SelectMany(sized => sized.AuditViolations).Except(outcome.AuditViolations),
        ]);
        outcome.Charts.InsertRange(0, SizingCharts.Of(_scenario, result));
        return outcome;
    }

    private static string Amount(double size) => size < 100 ? $"{size:#,0.##}" : $"{size:N0}";

    private string Money(double amount) => $"{amount:N0} {_scenario.Currency}";

    private string Headline() =>
        result.Ranked switch
        {
            [] => "No technology suits the site's "
                + $"limits{(_scenario.Survivability is null ? "" : " and its survivability target")}, "
                + "so nothing was sized.",
            [{ Builds: true, Best: var best } winner, ..] =>
                $"{(winner.IsRequired ? "To meet the survivability target, build" : "Build")} "
                    + $"{Amount(best.Size.PowerKw)} kW and "
                    + $"{Amount(best.Size.EnergyKwh)} kWh of {winner.Technology}, for an NPV of {Money(best.Npv)}.",
            [{ BreakEvenCostShare: { } share } nearest, ..] =>
                $"Build nothing: no technology pays. The nearest, {nearest.Technology}, "
                    + $"would at {share:0.#%} of its capital cost.",
            _ => "Build nothing: no technology would pay even if it cost nothing to buy.",
        };

    private IEnumerable<(string, string)> Figures()
    {
        yield return (
            "Technologies that pay",
            $"{result.Ranked.Count(sized => sized.Best.Npv > 0)} of {result.Ranked.Length} sized"
        );
        if (result.Winner is not { Best: var best } winner)
            yield break;
        yield return ("Best size", $"{Amount(best.Size.PowerKw)} kW, {Amount(best.Size.EnergyKwh)} kWh");
        yield return ("NPV", Money(best.Npv));
        yield return ("Capital cost", Money(best.CapitalCost));
        if (best.Size.ReserveKwh > 0)
            yield return ("Kept for outages", $"{Amount(best.Size.ReserveKwh)} kWh");
        if (winner.BreakEvenKwh is { } kwh)
            yield return ("Break-even size", $"{Amount(kwh)} kWh");
        if (best.AvoidedTonnesPerYear is { } tonnes)
            yield return (tonnes < 0 ? "CO2 added" : "CO2 avoided", $"{Math.Abs(tonnes):#,0.##} t a year");
    }

    private IEnumerable<string> Assumptions()
    {
        if (_scenario.AverageDays is { } days)
        {
            yield return $"Storage only moves an average day's surplus to later, at {days.DischargeHours} h of "
                + $"discharge, over {days.Years} years discounted at {days.DiscountRate:0.##%}. "
                + "Average days hide how surplus and load vary, and leave out demand charges; "
                + "confirm the result with 'method: time-series'.";
            if (days.Convention == AverageDayConvention.Source)
                yield return "The source's convention: losses do not lower savings, "
                    + "there is at most one replacement and no residual value, and savings are discounted monthly.";
        }
        else
        {
            var finance = _scenario.Finance!;
            yield return $"Dispatch has perfect foresight. NPV is the owner's over {finance.ProjectYears} years at a "
                + $"nominal {finance.NominalDiscountRate:0.##%}, "
                + (
                    finance.DownPaymentShare < 1
                        ? $"with {1 - finance.DownPaymentShare:0.#%} borrowed at {finance.LoanRate:0.##%}."
                        : "without a loan."
                );
            yield return "Each month's cycles are limited to the pace at which a technology's cycle "
                + "life lasts its calendar life.";
        }

        if (_scenario.Survivability is { } target)
            yield return $"When new, storage always keeps the energy to serve {target.ServedShare:0.#%} of the load "
                + $"through {target.Target:0.##%} of {target.Hours}-hour outages. Only the rest earns money.";
        if (_scenario.Emissions?.CarbonPricePerTonne > 0)
            yield return "The carbon price counts as revenue.";
        if (input.Screening.Candidates.Count > 0)
            yield return $"Costs: {string.Join("; ", input.Screening.Candidates.Select(candidate => candidate.Technology.Citation))}.";
    }

    private IEnumerable<string> Warnings()
    {
        var ranges = input.Screening.Candidates.ToDictionary(
            candidate => candidate.Technology.Name,
            candidate => candidate.Range
        );
        var limited = result
            .All.Where(sized => sized.Builds && IsAtLimit(sized.Best.Size, ranges[sized.Technology]))
            .Select(sized => sized.Technology)
            .Distinct()
            .ToList();
        if (limited.Count > 0)
            yield return $"A best size of {string.Join(", ", limited)} is at the most power or energy that 'limits' "
                + "allow; a larger one may be worth more.";
        var oversized = input
            .Screening.Candidates.Select(candidate => candidate.Technology)
            .Where(technology =>
                technology.OversizeFactor * AverageDayAppraisal.ChargeWindow(technology) > 1
                && result.All.Any(sized => sized.Builds && sized.Technology == technology.Name)
            )
            .ToList();
        if (_scenario.AverageDays is null && oversized.Count > 0)
            yield return "Time series leave out the oversize_factor of "
                + $"{string.Join(", ", oversized.Select(technology => technology.Name))}, which flatters the NPV; "
                + "give 'min_soc' to keep energy unused.";
        var years = input.Screening.Candidates.Select(candidate => candidate.Technology.Year).ToList();
        if (years.Max() - years.Min() > YearsAlike)
            yield return $"The technologies' costs are for years from {years.Min()} to {years.Max()}, "
                + "each in its own source's money, so the ranking does not compare like with like. "
                + "Give your own under 'technologies'.";
        foreach (var warning in result.All.SelectMany(sized => sized.Warnings))
            yield return warning;
    }

    private bool IsAtLimit(StorageSize size, SizeRange range)
    {
        const double Nearly = 0.999;
        var isLongest =
            _scenario.AverageDays is null
            && range.MaxHours > range.MinHours
            && range.MaxHours == input.Screening.Open.MaxHours
            && size.Hours >= Nearly * range.MaxHours;
        return isLongest || size.PowerKw >= Nearly * range.MaxKw || size.EnergyKwh >= Nearly * range.MaxKwh;
    }
}

using System.Text.Json.Nodes;
using StorageEval.Core.Auditing;
using StorageEval.Core.Time;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.RenewableMix;

/// <summary>Puts the chosen mix into figures and words.</summary>
internal sealed class MixSummary(MixScenario scenario, MixInput input, MixResult best)
{
    /// <param name="unmet">The targets that no mix reaches.</param>
    /// <param name="simulations">How many mixes were simulated in all.</param>
    /// <param name="audit">Of every mix reported.</param>
    public StudyOutcome Outcome(List<string> unmet, long simulations, AuditLog audit) =>
        new()
        {
            Headline =
                $"The cheapest mix that covers {MixResult.Percent(best.Target)} of the "
                + $"time{(best.StorageMwh > 0 ? $" stores energy in {best.Store} and" : " has no storage and")} "
                + $"gives electricity at {PerMwh(best.Cost.Total)}, backup included.",
            Summary = new JsonObject
            {
                ["totals"] = Json(best.Totals),
                ["mix"] = new JsonObject
                {
                    ["storage"] = best.Store,
                    ["source_mw"] = Json(best.Sources.Select(source => (source.Name, source.Mw))),
                },
                ["solve"] = new JsonObject { ["gap"] = scenario.Solve.Gap, ["iterations"] = simulations },
            },
            Figures = [.. Figures()],
            Charts = [.. MixTables.Charts(best, scenario.Currency)],
            Assumptions = [.. Assumptions()],
            Warnings = [.. Warnings(unmet)],
            AuditChecks = audit.Checks,
            AuditViolations = audit.Violations,
        };

    private static JsonObject Json(IEnumerable<(string Name, double Value)> figures) =>
        new(figures.Select(figure => KeyValuePair.Create(figure.Name, (JsonNode?)figure.Value)));

    private static string Size(double size) => size >= 100 || size == 0 ? $"{size:N0}" : $"{size:G3}";

    private string PerMwh(double cost) => $"{cost:N2} {scenario.Currency}/MWh";

    private string OfLoad(double mwh) => $"{100 * mwh / best.Energy.LoadMwh:N1}% of load";

    private IEnumerable<(string Label, string Value)> Figures()
    {
        foreach (var (name, mw, _) in best.Sources)
            yield return (name, $"{Size(mw)} MW");
        if (best.Problem.Store != MixStore.None)
        {
            yield return ("Storage power", $"{Size(best.StorageMw)} MW");
            yield return ("Storage energy", $"{Size(best.StorageMwh)} MWh");
        }

        yield return (
            "Net present cost",
            best.NetPresentCost >= 1e8
                ? $"{best.NetPresentCost / 1e6:N0} million {scenario.Currency}"
                : $"{best.NetPresentCost:N0} {scenario.Currency}"
        );
        if (scenario.Costs.Gas is not null)
            yield return ("Cost after the gas credit", PerMwh(best.Cost.Total - best.Cost.GasCredit));
        yield return ("Backup capacity needed", $"{Size(best.BackupCapacityMw)} MW");
        yield return ("Backup energy", OfLoad(best.Energy.BackupMwh));
        yield return ("Spill", OfLoad(best.Energy.SpillMwh));
        yield return ("Storage losses", OfLoad(best.LossMwh));
    }

    private IEnumerable<string> Assumptions()
    {
        var costs = scenario.Costs;
        var gap = scenario.Solve.Gap;
        yield return $"{(gap == 0 ? "The exact optimum" : $"Within {MixResult.Percent(gap)} of the optimum")} of a "
            + $"grid on which each size takes {scenario.Solve.Levels} values from 0 to its limit. "
            + "The equipment's net present cost is minimised; backup is priced afterwards.";
        yield return $"A step of {Steps.Format(scenario.Step)} is covered if its whole load is met. "
            + "The store takes any surplus and meets any deficit, without foresight. There are no grid limits, "
            + "imports or reserves.";
        yield return scenario.WarmUpDays == 0
            ? "The store starts empty; 'warm_up_days' lets it fill first."
            : $"The store starts empty and fills over the period's {(scenario.WarmUpWraps ? "last" : "first")} "
                + $"{scenario.WarmUpDays:N0} days before any step is scored.";
        yield return $"Costs cover {costs.Years} years at a discount rate of {MixResult.Percent(costs.DiscountRate)}, "
            + "scaled by that horizon over each part's life. "
            + $"Backup costs {PerMwh(costs.BackupPricePerMwh)} and does harm of {PerMwh(costs.ExternalCostPerMwh)}; "
            + "its capacity is not priced.";
        if (costs.Gas is { } gas)
            yield return $"Spill replaces gas at {PerMwh(gas.PricePerMwh)}, up to each month's use, "
                + "whenever in the month it comes.";
        yield return $"Technologies: {string.Join("; ", input.Citations)}.";
    }

    private IEnumerable<string> Warnings(List<string> unmet)
    {
        if (unmet.Count > 0)
            yield return $"No mix within the limits covers {string.Join(", ", unmet)}, so the tables leave that out.";
        if (Annualising.Warning("The mix", input.Scored.Days().Count, Annualising.Years(input.Scored)) is { } partYear)
            yield return partYear;
        foreach (var (index, axis) in best.Problem.Axes().Index().Where(axis => axis.Item.Levels > 1))
        {
            var key = index == best.Mix.Length - 2 ? "max_mwh" : "max_mw";
            var level = best.Mix[index];
            if (level == axis.Levels - 1)
                yield return $"'{axis.Name}' is at its {key}; a higher limit may give a cheaper mix.";
            else if (level == 1 && axis.CostAt(1) > 0.05 * best.NetPresentCost)
                yield return $"'{axis.Name}' has the smallest size above zero on the grid; "
                    + $"a lower {key} or more 'solve.levels' may give a cheaper mix.";
        }
    }
}

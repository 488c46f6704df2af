using System.Text.Json.Nodes;
using StorageEval.Core.Results;
using StorageEval.Core.Time;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Finance;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.TechnologyComparison;

/// <summary>
/// Runs each store in each building over a project's life, and finds the price at which the challenger matches the
/// others.
/// </summary>
internal sealed class ComparisonStudy(
    ComparisonScenario scenario,
    Timeline timeline,
    Building[] buildings,
    FinancedAsset[] candidates,
    DutyWork work
) : IStudy
{
    // A store with no capacity at all cannot be dispatched.
    private const double LeastWornCapacity = 0.1;

    public string Description =>
        $"{candidates.Length} technologies in {buildings.Length:N0} "
        + $"{(buildings.Length == 1 ? "building" : "buildings")} over {Years} years";

    private int Years => scenario.Finance.ProjectYears!.Value;

    private string PerKwh => $"{scenario.Currency}/kWh";

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        var pairs = buildings
            .SelectMany(building => candidates.Select(candidate => (Building: building, Candidate: candidate)))
            .ToList();
        List<Duty> duties = [];
        await foreach (
            var duty in context.Cluster.MapAsync(
                work,
                pairs.Select(pair => CaseOf(pair.Building, pair.Candidate)),
                context.Cancellation
            )
        )
        {
            duties.Add(duty);
            context.Progress.Report((double)duties.Count / pairs.Count);
        }

        Contender[] contenders =
        [
            .. pairs.Zip(duties, (pair, duty) =>
                new Contender(pair.Building.Name, pair.Candidate, duty, scenario.Finance)
            ),
        ];
        Match[] matches = [.. contenders.Chunk(candidates.Length).SelectMany(Matches)];
        ComparisonTables.Write(context.Tables, contenders, matches);
        return Outcome(contenders, matches.ToLookup(match => match.Rival.Name));
    }

    private static double? Median(IEnumerable<double?> values) =>
        values.OfType<double>().ToList() is [_, ..] known ? known.Median() : null;

    private DutyCase CaseOf(Building building, FinancedAsset candidate)
    {
        var costs = candidate.Costs;
        var isTuned = scenario.TuneWear && candidate.Asset.WearCostPerMwh == 0;
        var wornCapacity = scenario.Finance.RevenueFadeShare is null
            ? Math.Max(LeastWornCapacity, costs.AgeingAt(0, scenario.Finance.Ageing).EndOfLifeCapacity)
            : 1;
        return new DutyCase(
            building,
            candidate.Asset,
            costs.DepthExponent,
            isTuned ? costs.CycleLife / (costs.CalendarLifeYears ?? Years) : null,
            wornCapacity
        );
    }

    private IEnumerable<Match> Matches(Contender[] inBuilding)
    {
        var challenger = inBuilding.Single(one => one.Name == scenario.Challenger);
        return inBuilding.Where(one => one != challenger).Select(rival => new Match(challenger, rival));
    }

    private StudyOutcome Outcome(Contender[] contenders, ILookup<string, Match> byRival)
    {
        var median = buildings.Length > 1 ? " in the median building" : "";
        return new StudyOutcome
        {
            Headline =
                $"Over {Years} years, {scenario.Challenger} matches "
                + $"{string.Join(" and ", byRival.Take(3).Select(rival => $"{rival.Key} at {Price(rival)}"))}{median}.",
            Summary = new JsonObject
            {
                ["totals"] = new JsonObject { ["buildings"] = buildings.Length, ["project_years"] = Years },
                ["assets"] = new JsonObject(
                    contenders
                        .GroupBy(one => one.Name)
                        .Select(asset =>
                            KeyValuePair.Create(
                                asset.Key,
                                (JsonNode?)
                                    new JsonObject
                                    {
                                        ["median_revenue_per_year"] = Median(
                                            asset.Select(one => (double?)one.Duty.TotalRevenue)
                                        ),
                                        ["median_npv"] = Median(asset.Select(one => one.IfPriced(one.Appraisal.Npv))),
                                    }
                            )
                        )
                ),
                ["break_even"] = new JsonObject(
                    byRival.Select(rival =>
                        KeyValuePair.Create(
                            rival.Key,
                            (JsonNode?)
                                new JsonObject
                                {
                                    ["median_cost_per_kwh"] = Median(rival.Select(match => match.CostPerKwh)),
                                    ["median_price_ratio"] = Median(rival.Select(match => match.PriceRatio)),
                                    ["min_price_ratio"] = rival.Min(match => match.PriceRatio),
                                    ["max_price_ratio"] = rival.Max(match => match.PriceRatio),
                                    ["median_capital_ratio"] = Median(rival.Select(match => match.CapitalRatio)),
                                }
                        )
                    )
                ),
            },
            Figures = [.. byRival.Take(4).SelectMany(Figures)],
            Charts = [.. Charts()],
            Assumptions = [.. SiteReport.Assumptions(work.Terms), .. Assumptions()],
            Warnings = [.. Warnings(byRival).OfType<string>()],
            AuditChecks = contenders.Sum(one => one.Duty.AuditChecks),
            AuditViolations = [.. contenders.SelectMany(one => one.Duty.AuditViolations)],
        };
    }

    private string Price(IEnumerable<Match> matches) =>
        Median(matches.Select(match => match.CostPerKwh)) is { } price ? $"{price:N0} {PerKwh}" : "any price";

    private IEnumerable<(string, string)> Figures(IGrouping<string, Match> rival)
    {
        yield return ($"Break-even against {rival.Key}", Price(rival));
        if (Median(rival.Select(match => match.PriceRatio)) is { } ratio)
            yield return (
                $"Ratio to the price of {rival.Key}",
                $"{ratio:N2} per kWh, {Median(rival.Select(match => match.CapitalRatio)):N2} in all"
            );
    }

    private IEnumerable<ChartSpec> Charts()
    {
        Dictionary<string, string> first = new() { ["building"] = buildings[0].Name };
        yield return new(
            ChartKind.Bars,
            $"The price at which {scenario.Challenger} breaks even",
            "break_even",
            "building",
            [new("cost_per_kwh", "Price")]
        )
        {
            GroupBy = "against",
            Unit = PerKwh,
            Note = "Installed. Below this price it has the higher NPV of the two.",
        };
        yield return new(
            ChartKind.Bars,
            "Revenue in a year when new",
            "comparison",
            "building",
            [new("revenue_per_year", "Revenue")]
        )
        {
            GroupBy = "asset",
            Unit = scenario.Currency,
        };
        yield return new(
            ChartKind.Lines,
            $"Fade and replacement: {buildings[0].Name}",
            "years",
            "year",
            [new("mean_capacity", "Capacity")]
        )
        {
            GroupBy = "asset",
            Where = first,
            XUnit = "Year",
            Unit = "Share of nameplate",
        };
        yield return new(
            ChartKind.Table,
            "Each store in each building",
            "comparison",
            "building",
            [
                new("asset", "Asset"),
                new("revenue_present_value", "Revenue, present value"),
                new("cost_present_value", "Cost, present value"),
                new("npv", "NPV"),
                new("zero_npv_cost_per_kwh", $"NPV is zero at, {PerKwh}"),
                new("cell_life_years", "Life, years"),
            ]
        );
    }

    private IEnumerable<string> Assumptions()
    {
        yield return $"The simulated year repeats for {Years} years, discounted at "
            + $"{100 * scenario.Finance.NominalDiscountRate:0.##}% nominal with "
            + $"{100 * scenario.Finance.Inflation:0.##}% inflation.";
        if (scenario.Finance.RevenueFadeShare is null)
            yield return "A store that fades is dispatched when new and at the end of its life; "
                + "revenue in between lies on the line through the two.";
        if (scenario.TuneWear)
            yield return "A store without its own degradation cost is held back by one just enough to reach its "
                + "calendar life, which need not give its best NPV.";
        yield return "A degradation cost only steers dispatch. Wear is paid for once, as lost capacity and new cells.";
        foreach (var citation in candidates.Select(candidate => candidate.Technology!.Citation).Distinct())
            yield return $"Technology: {citation}.";
    }

    private IEnumerable<string?> Warnings(ILookup<string, Match> byRival)
    {
        yield return Annualising.Warning("The comparison", timeline.Days().Count, work.Years);
        foreach (var rival in byRival)
        {
            var losing = rival.Count(match => match.Rival.Appraisal.Npv < 0);
            if (losing > 0)
                yield return $"In {losing:N0} of {buildings.Length:N0} buildings {rival.Key} has a negative NPV, "
                    + "so matching it does not mean paying back; see zero_npv_cost_per_kwh.";
        }
    }
}

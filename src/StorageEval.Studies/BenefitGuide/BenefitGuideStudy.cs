using System.Text.Json.Nodes;
using StorageEval.Core.Results;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.BenefitGuide;

/// <summary>First-cut values of a kW of storage in each use, the size of each market, and which uses combine.</summary>
internal sealed class BenefitGuideStudy(BenefitGuideScenario scenario, IReadOnlyList<BenefitCases> benefits) : IStudy
{
    public string Description => $"The guide's 26 benefits over {scenario.LifeYears} years";

    private string PerKw => $"{scenario.Currency}/kW";

    public Task<StudyOutcome> RunAsync(StudyContext context)
    {
        List<Estimate[]> all =
        [
            .. benefits.Select(one =>
                one.Cases.Select(given => new Estimate(one.Benefit, given, one.Benefit.Formula(given))).ToArray()
            ),
        ];
        var inMoney = all.FindAll(cases => cases[0].Benefit.PhysicalUnit is null);
        List<(string Name, Combination[] Cases)> combinations =
        [
            .. scenario.Combinations.Select(wanted => (wanted.Name, Combine(wanted, inMoney))),
        ];

        var tables = new BenefitGuideTables(context.Tables, scenario);
        tables.WriteBenefits(inMoney);
        tables.WriteEffects(all.Except(inMoney));
        tables.WriteMarkets(inMoney, combinations);
        tables.WriteCombinations(combinations);

        var best = inMoney.MaxBy(cases => cases.Average(one => one.PerKw))!;
        return Task.FromResult(
            new StudyOutcome
            {
                Headline =
                    $"The most valuable single use over {scenario.LifeYears} years is {best[0].Benefit.Name}, "
                    + $"at {Range(best.Select(one => one.PerKw ?? 0))} before the cost of storage.",
                Summary = new JsonObject
                {
                    ["totals"] = new JsonObject { ["present_worth_factor"] = scenario.PresentWorthFactor },
                    ["benefits"] = new JsonObject(
                        inMoney.Select(cases => Member(cases[0].Benefit.Name, cases.Select(one => one.PerKw)))
                    ),
                    ["combinations"] = new JsonObject(
                        combinations.Select(one =>
                            Member(one.Name, one.Cases.Select(each => (double?)Combination.Sum(each.Counted)))
                        )
                    ),
                },
                Figures =
                [
                    ("Present worth factor", $"{scenario.PresentWorthFactor:N2}"),
                    ("Time-shift", Range(inMoney[0].Select(one => one.PerKw ?? 0))),
                    .. combinations
                        .Take(6)
                        .Select(one =>
                            (one.Name, $"at most {Range(one.Cases.Select(each => Combination.Sum(each.Counted)))}")
                        ),
                ],
                Charts = [.. Charts()],
                Assumptions = [.. Assumptions()],
                Warnings = [.. combinations.SelectMany(one => Warnings(one.Name, one.Cases)).Distinct()],
            }
        );
    }

    private static Combination[] Combine(CombinationSettings wanted, List<Estimate[]> estimates) =>
        [
            .. BenefitGuideTables.CaseNames.Select(
                (_, index) =>
                    new Combination([
                        .. estimates
                            .Select(cases => cases[index])
                            .Where(one => wanted.Benefits.Contains(one.Benefit.Name)),
                    ])
            ),
        ];

    private static KeyValuePair<string, JsonNode?> Member(string name, IEnumerable<double?> cases) =>
        new(
            name,
            new JsonObject(
                BenefitGuideTables.CaseNames.Zip(cases, (caseName, value) =>
                    KeyValuePair.Create($"{caseName}_per_kw", (JsonNode?)value)
                )
            )
        );

    private static IEnumerable<string> Warnings(string name, Combination[] cases) =>
        cases.SelectMany(one =>
            one.Pairs.Where(pair => pair.Clashes)
                .Select(pair =>
                    $"{name}: {pair.First.Benefit.Name} and {pair.Second.Benefit.Name} "
                    + $"{(pair.Grade == "conflict" ? "conflict" : "count the same value")}, "
                    + "so they are not added together."
                )
                .Concat(
                    one.Members.Where(member => member.PerKw is null)
                        .Select(member =>
                            $"{name}: {member.Benefit.Name} has no estimate and counts as 0; "
                            + "give its value_per_kw_year."
                        )
                )
        );

    private string Range(IEnumerable<double> cases) =>
        $"{string.Join(" to ", cases.Select(value => $"{value:N0}").Distinct())} {PerKw}";

    private IEnumerable<ChartSpec> Charts()
    {
        yield return new(
            ChartKind.Bars,
            "Life-cycle benefit",
            "benefits",
            "benefit",
            [new("low_per_kw", "Low case"), new("high_per_kw", "High case")]
        )
        {
            Unit = PerKw,
        };
        Dictionary<string, string> singleUses = new() { ["kind"] = "benefit" };
        yield return new(ChartKind.Bars, "Market potential", "markets", "name", [new("potential_mw", "Potential")])
        {
            GroupBy = "region",
            Where = singleUses,
            Unit = "MW",
            Note = "A ceiling over ten years, whatever storage costs. Uses overlap, so do not add them.",
        };
        if (scenario.Combinations.Count > 0)
        {
            Dictionary<string, string> highCase = new() { ["case"] = "high" };
            yield return new(
                ChartKind.Bars,
                "Combinations in the high case",
                "combinations",
                "combination",
                [
                    new("best_single_per_kw", "Best single use"),
                    new("combined_per_kw", "Without conflicts or double counting"),
                    new("plain_sum_per_kw", "Plain sum", true),
                ]
            )
            {
                Where = highCase,
                Unit = PerKw,
            };
            yield return new(
                ChartKind.Table,
                "How the uses get on",
                "combination_pairs",
                "combination",
                [new("first", "Use"), new("second", "With"), new("grade", "Grade"), new("note", "Note")]
            )
            {
                Where = highCase,
            };
        }

        yield return new(
            ChartKind.Table,
            "Against the guide's summary",
            "benefits",
            "benefit",
            [
                new("group", "Group"),
                new("low_per_kw", "Low"),
                new("high_per_kw", "High"),
                new("published_low_per_kw", "Published low"),
                new("published_high_per_kw", "Published high"),
            ]
        )
        {
            Note =
                $"In {PerKw}. The guide's summary does not always agree with its own workings, which are followed here.",
        };
        yield return new(
            ChartKind.Table,
            "Fuel and emissions",
            "effects",
            "benefit",
            [new("low_change", "Low case"), new("high_change", "High case"), new("unit", "Unit")]
        )
        {
            Note = "The change for each unit discharged; positive is an increase.",
        };
    }

    private IEnumerable<string> Assumptions()
    {
        yield return "These are screening estimates by the method of Eyer and Corey 2010 (SAND2010-0815), "
            + "before the cost of storage, tax and incentives.";
        yield return "Inputs that the scenario does not change are the guide's: California prices of 2006 to 2009 in "
            + "US dollars, and peak loads forecast for 2017. scenario.yaml lists them all.";
        yield return "Prices stay as they are however much storage is built. "
            + "Upgrade deferral is the value of one year only.";
        if (scenario.Prices is not null)
            yield return "Time-shift is the best dispatch on the scenario's prices with perfect foresight, "
                + "which is an upper bound.";
        if (scenario.Combinations.Count > 0)
            yield return "A combination is an upper bound, as its uses still share one store's power. 'study: "
                + "valuation' dispatches them together. The grades are rebuilt from the guide's prose.";
    }
}

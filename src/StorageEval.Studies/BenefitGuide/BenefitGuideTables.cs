using StorageEval.Core.Results;

namespace StorageEval.Studies.BenefitGuide;

/// <summary>Writes the study's tables. Estimates and combinations come as pairs: the low case, then the high.</summary>
internal sealed class BenefitGuideTables(IResultTables tables, BenefitGuideScenario scenario)
{
    public static IReadOnlyList<string> CaseNames { get; } = ["low", "high"];

    public void WriteBenefits(IEnumerable<Estimate[]> estimates)
    {
        using var table = tables.Create(
            "benefits",
            "number",
            "benefit",
            "group",
            "low_per_kw",
            "high_per_kw",
            "published_low_per_kw",
            "published_high_per_kw",
            "low_duration_hours",
            "high_duration_hours",
            "low_benefit_cost_ratio",
            "high_benefit_cost_ratio"
        );
        foreach (var cases in estimates)
        {
            var benefit = cases[0].Benefit;
            table.Add([
                benefit.Number,
                benefit.Name,
                benefit.Group,
                .. Each(cases, one => one.PerKw),
                benefit.Published?.Low,
                benefit.Published?.High,
                .. Each(cases, one => one.DurationHours > 0 ? one.DurationHours : null),
                .. Each(cases, one => Ratio(one.PerKw)),
            ]);
        }
    }

    public void WriteEffects(IEnumerable<Estimate[]> estimates)
    {
        using var table = tables.Create("effects", "number", "benefit", "low_change", "high_change", "unit");
        foreach (var cases in estimates)
            table.Add([
                cases[0].Benefit.Number,
                cases[0].Benefit.Name,
                .. Each(cases, one => one.PerKw),
                cases[0].Benefit.PhysicalUnit,
            ]);
    }

    public void WriteMarkets(
        IReadOnlyList<Estimate[]> estimates,
        IEnumerable<(string Name, Combination[] Cases)> combinations
    )
    {
        using var table = tables.Create(
            "markets",
            "region",
            "kind",
            "name",
            "potential_mw",
            "value_millions",
            "value_at_published_millions"
        );
        foreach (var region in scenario.Regions!)
        {
            foreach (var cases in estimates)
            {
                var benefit = cases[0].Benefit;
                if (cases[0].PotentialMwIn(region) is { } mw)
                    table.Add(
                        region.Name,
                        "benefit",
                        benefit.Name,
                        mw,
                        mw * cases.Average(one => one.PerKw) / 1000,
                        mw * (benefit.Published?.Low + benefit.Published?.High) / 2000
                    );
            }

            foreach (var (name, cases) in combinations)
            {
                var overlapMw = cases.SelectMany(one => one.Counted).Min(one => one.PotentialMwIn(region));
                table.Add(
                    region.Name,
                    "combination",
                    name,
                    overlapMw,
                    overlapMw * cases.Average(one => Combination.Sum(one.Counted)) / 1000,
                    default
                );
            }
        }
    }

    public void WriteCombinations(IEnumerable<(string Name, Combination[] Cases)> combinations)
    {
        using var totals = tables.Create(
            "combinations",
            "combination",
            "case",
            "best_single_per_kw",
            "combined_per_kw",
            "plain_sum_per_kw",
            "duration_hours",
            "benefit_cost_ratio",
            "left_out"
        );
        using var pairs = tables.Create("combination_pairs", "combination", "case", "first", "second", "grade", "note");
        foreach (var (name, cases) in combinations)
        {
            foreach (var (caseName, one) in CaseNames.Zip(cases))
            {
                var combined = Combination.Sum(one.Counted);
                totals.Add(
                    name,
                    caseName,
                    one.Members.Max(member => member.PerKw),
                    combined,
                    Combination.Sum(one.Members),
                    one.DurationHours,
                    Ratio(combined),
                    string.Join(" ", one.Members.Except(one.Counted).Select(member => member.Benefit.Name))
                );
                foreach (var pair in one.Pairs)
                    pairs.Add(name, caseName, pair.First.Benefit.Name, pair.Second.Benefit.Name, pair.Grade, pair.Note);
            }
        }
    }

    private static IEnumerable<Cell> Each(Estimate[] cases, Func<Estimate, double?> value) =>
        cases.Select(one => (Cell)value(one));

    /// <summary>A year's benefit over a year's cost of ownership.</summary>
    private double? Ratio(double? perKw) =>
        perKw / scenario.PresentWorthFactor / (scenario.StorageCostPerKw * scenario.FixedChargeRate);
}

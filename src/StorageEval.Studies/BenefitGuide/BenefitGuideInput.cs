using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.BenefitGuide;

/// <summary>A benefit with its inputs in the low case and the high case.</summary>
internal sealed record BenefitCases(Benefit Benefit, BenefitCase[] Cases);

/// <summary>Checks a scenario's changes against the guide's benefits, and fills in the published values.</summary>
internal static class BenefitGuideInput
{
    public static IReadOnlyList<BenefitCases> Read(BenefitGuideScenario scenario, StudyInputs inputs)
    {
        var findings = inputs.Findings;
        var prices = scenario.Prices is null ? null : TimeShiftPrices.Read(scenario.Prices, inputs);
        Benefit[] benefits =
        [
            .. GuideBenefits.All.Select(benefit =>
                benefit.Name == GuideBenefits.TimeShift && prices is not null ? prices.Valuing(benefit) : benefit
            ),
        ];
        RefuseUnknown(
            "benefit",
            scenario.Benefits.Keys,
            benefits.Select(benefit => benefit.Name),
            name => PlaceOf(scenario, name),
            findings
        );
        foreach (var region in scenario.Regions ??= PublishedRegions(scenario))
        {
            var withMarket = benefits.Where(benefit => benefit.Inputs.Any(input => input.SetsPotential));
            RefuseUnknown(
                "application",
                region.PotentialMw.Keys,
                withMarket.Select(benefit => benefit.Name),
                _ => region.PlaceOf(nameof(region.PotentialMw)),
                findings
            );
        }

        foreach (var combination in scenario.Combinations)
        {
            var inMoney = benefits.Where(benefit => benefit.PhysicalUnit is null);
            RefuseUnknown(
                "money benefit",
                combination.Benefits,
                inMoney.Select(benefit => benefit.Name),
                _ => combination.PlaceOf(nameof(combination.Benefits)),
                findings
            );
        }

        return [.. benefits.Select(benefit => Resolve(benefit, scenario, findings))];
    }

    private static BenefitCases Resolve(Benefit benefit, BenefitGuideScenario scenario, Findings findings)
    {
        scenario.Benefits.TryAdd(benefit.Name, []);
        var given = scenario.Benefits[benefit.Name];
        RefuseUnknown(
            $"input of {benefit.Name}",
            given.Keys,
            benefit.Inputs.Select(input => input.Name),
            name => PlaceOf(scenario, benefit.Name, name),
            findings
        );
        foreach (var input in benefit.Inputs)
        {
            if (given.TryAdd(input.Name, [.. new[] { input.Low, input.High }.Distinct()]))
                continue;
            var values = given[input.Name];
            if (
                values.Count == 0
                || values.Count > (input.SetsPotential ? 1 : 2)
                || !values.TrueForAll(input.Bounds.Allows)
            )
            {
                var expected = input.SetsPotential ? "one number" : "one number or [low case, high case],";
                findings.Refuse(
                    PlaceOf(scenario, benefit.Name, input.Name),
                    $"found [{string.Join(", ", values.Take(5))}]; expected {expected} {input.Bounds}."
                );
            }
        }

        return new BenefitCases(
            benefit,
            [Case(values => values.FirstOrDefault()), Case(values => values.LastOrDefault())]
        );

        BenefitCase Case(Func<List<double>, double> pick) =>
            new(scenario, benefit.Inputs.ToDictionary(input => input.Name, input => pick(given[input.Name])));
    }

    private static List<RegionSettings> PublishedRegions(BenefitGuideScenario scenario)
    {
        Dictionary<string, double> californiaMw = new()
        {
            ["regulation"] = 80,
            ["upgrade-deferral"] = 386,
            ["costly-upgrade-deferral"] = 77,
            ["substation-power"] = 20,
        };

        // A share that the user gives must not be overruled by a default.
        foreach (var changed in scenario.Benefits.Where(benefit => benefit.Value.ContainsKey(BenefitInput.ShareOfPeak)))
            californiaMw.Remove(changed.Key);
        return
        [
            new()
            {
                Name = "California",
                PeakLoadMw = 72_235,
                ReserveMargin = 0.22,
                PotentialMw = californiaMw,
            },
            new() { Name = "United States", PeakLoadMw = GuideBenefits.UnitedStatesPeakMw },
        ];
    }

    private static void RefuseUnknown(
        string what,
        IEnumerable<string> names,
        IEnumerable<string> known,
        Func<string, Place> placeOf,
        Findings findings
    )
    {
        foreach (var name in names.Except(known))
        {
            var advice = Spelling.Nearest(name, known) is { } nearest
                ? $"Did you mean '{nearest}'?"
                : $"Expected one of: {string.Join(", ", known)}.";
            findings.Refuse(placeOf(name), $"unknown {what} {Spelling.Quote(name)}. {advice}");
        }
    }

    private static Place PlaceOf(BenefitGuideScenario scenario, params string[] keys) =>
        keys.Aggregate(scenario.Written?[SettingKey.NameOf(nameof(scenario.Benefits))], (node, key) =>
            (node as MapNode)?[key]
        )?.Place
        ?? scenario.Place;
}

using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Technologies;
using StorageEval.Core.Time;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.RenewableMix;

/// <summary>A scenario's series and technologies, as a grid to search for each store.</summary>
/// <param name="Scored">The steps that count.</param>
/// <param name="Problems">One for each store, in the order of their names.</param>
/// <param name="Citations">Where the costs come from.</param>
internal sealed record MixInput(Timeline Scored, IReadOnlyList<MixProblem> Problems, IReadOnlyList<string> Citations)
{
    private const int MaxSteps = 2_000_000;

    // Plants draw a little at night and may pass their rating a little. Further out, the unit is wrong.
    private const double MinFactor = -0.1;
    private const double MaxFactor = 1.5;

    public static MixInput Read(MixScenario scenario, StudyInputs inputs)
    {
        var catalogue = TechnologiesSettings.Catalogue(scenario.Technologies, inputs);
        var technologies = scenario
            .Sources.Concat<MixPartSettings>(scenario.Storage)
            .ToDictionary(
                part => part,
                part => inputs.Findings.Attempt(() => LookUp(part, catalogue, inputs.Findings))!
            );
        var sources = scenario.Sources.OrderBy(source => source.Name, StringComparer.Ordinal).ToList();
        var (scored, weather) = ReadWeather(scenario, sources, inputs);

        var costs = new MixCosts(scenario.Costs);
        var levels = scenario.Solve.Levels;
        MixAxis[] axes =
        [
            .. sources.Select(source => new MixAxis(
                source.Name!,
                source.MaxMw,
                levels,
                costs.PerMw(technologies[source])
            )),
        ];
        var stores = scenario
            .Storage.OrderBy(store => store.Name, StringComparer.Ordinal)
            .Select(store => StoreOf(store, technologies[store], costs, levels))
            .DefaultIfEmpty(MixStore.None);
        List<MixProblem> problems = [.. stores.Select(store => new MixProblem(weather, axes, store))];

        var most = problems.Max(problem => new MixSearch(problem).MostCovered());
        if (most < weather.StepsToCover(scenario.Coverage))
        {
            throw new InputException(
                scenario.PlaceOf(nameof(scenario.Coverage)),
                $"no mix within the limits covers {MixResult.Percent(scenario.Coverage)} of the time; "
                    + $"the most is {most:N0} of {weather.ScoredSteps():N0} steps "
                    + $"({MixResult.Percent((double)most / weather.ScoredSteps())}). Lower 'coverage', "
                    + "raise 'max_mw' or 'max_mwh', or add a warm-up."
            );
        }

        return new MixInput(scored, problems, [.. Cite(technologies.Values)]);
    }

    private static IEnumerable<string> Cite(IEnumerable<Technology> technologies) =>
        technologies
            .Distinct()
            .OrderBy(entry => entry.Name, StringComparer.Ordinal)
            .GroupBy(entry => (entry.Source, entry.Year))
            .Select(alike =>
                string.Join(", ", [.. alike.SkipLast(1).Select(entry => entry.Name), alike.Last().Citation])
            );

    private static Technology LookUp(MixPartSettings part, TechnologyCatalogue catalogue, Findings findings)
    {
        var place = part.PlaceOf(nameof(part.Technology));
        var entry = catalogue.Get(part.Technology, place);
        var isStore = part is MixStorageSettings;
        var fault =
            (entry.Kind == TechnologyKind.Generation) == isStore
                ? $"must have 'kind: {(isStore ? "storage" : "generation")}' to stand here"
            : entry.PowerCostPerKw is null ? "has no power_cost_per_kw"
            : isStore && entry.EnergyCostPerKwh is null ? "has no energy_cost_per_kwh"
            : isStore && entry.RoundTripEfficiency is null ? "has no round_trip_efficiency"
            : null;
        if (fault is not null)
            throw new InputException(
                place,
                $"'{entry.Name}' {fault}; name another technology, or add your own under 'technologies'."
            );
        if (
            entry.FixedCost > 0
            || entry.VariableOmPerMwh > 0
            || entry.DegradationCostPerMwh > 0
            || entry.CycleLife > 0
            || entry.MaxDurationHours > 0
            || entry.EndOfLifeCapacity < 1
            || (entry.ReplacementCostPerKwh ?? entry.EnergyCostPerKwh) != entry.EnergyCostPerKwh
        )
        {
            findings.Warn(
                $"'{entry.Name}': this study prices by size and calendar life alone, "
                    + "so a fixed cost, a cost per MWh moved, a price for new cells, fade, "
                    + "a cycle life and a longest duration are left out."
            );
        }

        return entry;
    }

    private static MixStore StoreOf(MixStorageSettings store, Technology technology, MixCosts costs, int levels) =>
        new(
            new MixAxis(store.Name!, store.MaxMw, levels, costs.PerMw(technology)),
            new MixAxis(store.Name!, store.MaxMwh, levels, costs.PerMwh(technology)),
            technology.RoundTripEfficiency!.Value,
            technology.SelfDischargePerHour ?? 0,
            PowerShare: store.Availability,
            EnergyShare: store.Availability
                * ((technology.MaxSoc ?? 1) - (technology.MinSoc ?? 0))
                / (technology.OversizeFactor ?? 1)
        );

    private static (Timeline Scored, MixWeather Weather) ReadWeather(
        MixScenario scenario,
        List<MixSourceSettings> sources,
        StudyInputs inputs
    )
    {
        var findings = inputs.Findings;
        var load = inputs.Read(scenario.LoadMw, Quantity.PowerMw);
        var outputs = sources.ConvertAll(source =>
            inputs.Read(source.Output, source.RatedMw is null ? Quantity.Plain : Quantity.PowerMw)
        );
        var ratings = sources.ConvertAll(source =>
            source.RatedMw is null ? null : inputs.Read(source.RatedMw, Quantity.PowerMw)
        );
        findings.ThrowIfRefused();
        var period = inputs.Period(scenario.Step, [load!, .. outputs.Concat(ratings).OfType<InputSeries>()]);
        findings.ThrowIfRefused();
        if (period!.Count > MaxSteps)
            throw new InputException(
                scenario.PlaceOf(nameof(scenario.Step)),
                $"the period has {period.Count:N0} steps; the limit is {MaxSteps:N0}. Use a longer 'step'."
            );

        inputs.Memory.ReserveSeries(1 + sources.Count, period, "use a longer 'step' or a shorter 'period'");
        var loadMw = load!.On(period);
        var factors = sources
            .Select(
                (source, index) =>
                    findings.Attempt(() =>
                        Factors(source, outputs[index]!.On(period), ratings[index]?.On(period), period, findings)
                    )
            )
            .ToList();
        findings.ThrowIfRefused();
        var (warmUp, scored) = WarmUp(scenario, period);
        var negative = Array.FindIndex(loadMw!, mw => mw < 0);
        if (negative >= 0)
            throw new InputException(
                load.Place,
                $"the load is {loadMw![negative]:G6} MW at {period.Stamp(negative)}; it must not be negative."
            );
        if (loadMw![^scored.Count..].Max() < StorageKeys.MinSize)
            throw new InputException(load.Place, "the load is zero throughout; there is nothing to cover.");
        return (
            scored,
            new MixWeather(period.StepHours, warmUp, Wrapped(loadMw), [.. factors.Select(values => Wrapped(values!))])
        );

        double[] Wrapped(double[] values) => scenario.WarmUpWraps ? [.. values[^warmUp..], .. values] : values;
    }

    private static (int Steps, Timeline Scored) WarmUp(MixScenario scenario, Timeline period)
    {
        var days = period.Days();
        if (scenario.WarmUpDays > days.Count - (scenario.WarmUpWraps ? 0 : 1))
            throw new InputException(
                scenario.PlaceOf(nameof(scenario.WarmUpDays)),
                $"a warm-up of {scenario.WarmUpDays:N0} days does not fit in a period of {days.Count:N0}; shorten it."
            );
        if (scenario.WarmUpWraps)
            return (period.Count - days[^scenario.WarmUpDays].First, period);
        var steps = days[scenario.WarmUpDays].First;
        return (steps, period.Slice(steps, period.Count - steps));
    }

    private static double[]? Factors(
        MixSourceSettings source,
        double[]? output,
        double[]? ratedMw,
        Timeline period,
        Findings findings
    )
    {
        if (ratedMw is not null && Array.FindIndex(ratedMw, mw => mw <= 0) is >= 0 and var unrated)
            throw new InputException(
                source.RatedMw!.Place,
                $"'rated_mw' is {ratedMw[unrated]:G6} at {period.Stamp(unrated)}; it must be above 0."
            );
        if (output is null || (ratedMw is null && source.RatedMw is not null))
            return null;
        double[] factors = [.. output.Select((value, step) => value / (ratedMw?[step] ?? 1))];
        var odd = Array.FindIndex(factors, factor => factor is < MinFactor or > MaxFactor);
        if (odd >= 0)
        {
            throw new InputException(
                source.Output.Place,
                $"'{source.Name}' gives {factors[odd]:G6} MW for each MW installed at {period.Stamp(odd)}; "
                    + "expected about 0 to 1. "
                    + "If 'output' is in MW, set 'rated_mw' to the capacity that gave it."
            );
        }

        var negatives = factors.Count(factor => factor < 0);
        if (negatives > 0)
            findings.Warn($"'{source.Name}': output below zero in {negatives:N0} steps was taken as zero.");
        if (factors.Max() > 1.001)
            findings.Warn($"'{source.Name}': output reaches {factors.Max():G4} times the capacity; check 'rated_mw'.");
        return Array.ConvertAll(factors, factor => Math.Max(0, factor));
    }
}

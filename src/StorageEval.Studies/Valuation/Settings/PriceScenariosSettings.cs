using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Studies.Common.Services;

namespace StorageEval.Studies.Valuation.Settings;

/// <summary>Price scenarios: a number to draw around the services' prices, or the user's own.</summary>
internal sealed class PriceScenariosSettings : Section
{
    private const int MaxScenarios = 1000;

    [Shorthand]
    [Bounds(1, MaxScenarios)]
    public int? Count { get; set; }

    /// <summary>The standard deviation of a day's change in the logarithm of drawn prices.</summary>
    [Bounds(0, 0.5)]
    public double? DailyVolatility { get; set; }

    [Shorthand]
    public List<PriceScenarioSettings>? List { get; set; }

    internal int Size => Count ?? List!.Count;

    /// <summary>
    /// Reads the users' series. The result lays the scenarios on a timeline, around the services given.
    /// </summary>
    internal Func<Timeline, IServiceInput[], PriceScenario[]> Read(
        SeriesSet series,
        IReadOnlyList<string> pricedAccounts
    )
    {
        if (pricedAccounts.Count == 0)
            series.Inputs.Findings.Refuse(
                Place,
                "scenarios vary the prices of energy, reserves and regulation, and there are none."
            );
        if (List is null)
            return (timeline, services) =>
                PriceScenarios.Draw(services, timeline, Size, DailyVolatility!.Value, series.Inputs.Scenario.Seed);

        var read = List.ConvertAll(scenario => scenario.Read(series, pricedAccounts));
        var total = List.Sum(scenario => scenario.Probability!.Value);
        return (timeline, services) =>
            [
                .. List.Zip(read, (scenario, own) =>
                        new PriceScenario(
                            scenario.Name,
                            scenario.Probability!.Value / total,
                            [
                                .. services.Select(service =>
                                    service.Repriced(
                                        (account, prices) => own.GetValueOrDefault(account)?.Invoke(timeline) ?? prices
                                    )
                                ),
                            ]
                        )
                    )
                    .OrderBy(scenario => scenario.Name, StringComparer.Ordinal),
            ];
    }

    internal override void Complete(Findings findings)
    {
        if ((Count is null) == (List is null) || (List is not null && DailyVolatility is not null))
            findings.Refuse(
                Place,
                "give either 'count', with 'daily_volatility' if you wish, or a list of your own scenarios."
            );
        else if (List is null)
            DailyVolatility ??= 0.02;
        else if (List.Count is 0 or > MaxScenarios)
            findings.Refuse(Place, $"there are {List.Count:N0} scenarios; give 1 to {MaxScenarios:N0}.");
        else
            CheckList(List, findings);
    }

    private void CheckList(List<PriceScenarioSettings> scenarios, Findings findings)
    {
        foreach (var twin in scenarios.GroupBy(scenario => scenario.Name).SelectMany(named => named.Skip(1)))
            findings.Refuse(
                twin.PlaceOf(nameof(twin.Name)),
                $"two scenarios are named {Spelling.Quote(twin.Name)}; give each its own name."
            );
        if (scenarios.TrueForAll(scenario => scenario.Probability is null))
            scenarios.ForEach(scenario => scenario.Probability = 1.0 / scenarios.Count);
        if (scenarios.Find(scenario => scenario.Probability is null) is { } missing)
        {
            findings.Refuse(missing.Place, "give a 'probability' to every scenario, or to none for equal ones.");
            return;
        }

        // Three thirds written as 0.333 pass.
        const double Tolerance = 1.001e-3;
        var total = scenarios.Sum(scenario => scenario.Probability!.Value);
        if (Math.Abs(total - 1) > Tolerance)
            findings.Refuse(Place, $"the probabilities add up to {total:G6}; they must add up to 1.");
    }
}

/// <summary>One of the user's own price scenarios.</summary>
internal sealed class PriceScenarioSettings : Section
{
    public required string Name { get; set; }

    [Bounds(1e-4, 1)]
    public double? Probability { get; set; }

    /// <summary>By service; one left out keeps the prices under <c>services</c>.</summary>
    public Dictionary<string, SeriesSettings>? Prices { get; set; }

    internal Dictionary<string, OnTimeline<double[]>> Read(SeriesSet series, IReadOnlyList<string> pricedAccounts)
    {
        foreach (var (unknown, prices) in Prices?.Where(entry => !pricedAccounts.Contains(entry.Key)) ?? [])
            series.Inputs.Findings.Refuse(
                prices.Place,
                $"a scenario cannot set prices for {Spelling.Quote(unknown)}; "
                    + $"it can for {string.Join(", ", pricedAccounts)}."
            );
        return (Prices ?? []).ToDictionary(entry => entry.Key, entry => series.Read(entry.Value, Quantity.PricePerMwh));
    }
}

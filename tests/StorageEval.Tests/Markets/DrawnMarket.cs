using StorageEval.Core;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Markets;

/// <summary>A reserve, or regulation if it is held both ways. Its prices are hourly.</summary>
internal sealed record DrawnService(
    string Name,
    bool IsUp,
    bool IsDown,
    double Deployed,
    double SustainHours,
    double[] Prices
)
{
    /// <summary>Regulation's signal is up for half of each hour and down for the other half.</summary>
    public double DeployedEachWay => IsUp && IsDown ? Deployed / 2 : Deployed;
}

/// <summary>One store in two energy markets with services, over an evening and the next morning.</summary>
internal sealed record DrawnMarket
{
    public const int Days = 2;
    public const int HoursPerDay = 5;
    public const int Hours = Days * HoursPerDay;
    public const double RequiredHours = 1.5;

    private const string Start = "2024-01-01T19:00";

    public required double ChargeMw { get; init; }

    public required double DischargeMw { get; init; }

    public required double EnergyMwh { get; init; }

    public required double Efficiency { get; init; }

    public required double WearPerMwh { get; init; }

    public required double[] DayAheadPrices { get; init; }

    /// <summary>Hourly or half-hourly.</summary>
    public required double[] RealTimePrices { get; init; }

    public required DrawnService[] Services { get; init; }

    /// <summary>Per MW for all of January; null if none is bought.</summary>
    public required double? CapacityPrice { get; init; }

    public required bool OnlyAdds { get; init; }

    /// <summary>Of every price.</summary>
    public double PriceImpact { get; init; }

    public int StepsPerHour => RealTimePrices.Length / Hours;

    /// <summary>Capacity is held from 21:00 and from 02:00, for an hour.</summary>
    public static bool IsObligation(int hourOfDay) => hourOfDay == 2;

    public static DrawnMarket Of(int seed)
    {
        var random = new StableRandom(seed, "market");
        bool Chance(double share) => random.Uniform(0, 1) < share;
        double[] Prices(int count, double low, double high) =>
            [.. Enumerable.Range(0, count).Select(_ => random.Uniform(low, high) * (Chance(0.1) ? 5 : 1))];
        DrawnService Service(string name, bool isUp, bool isDown) =>
            new(
                name,
                isUp,
                isDown,
                Chance(0.5) ? random.Uniform(0, 0.3) : 0,
                random.Uniform(0.25, 1.5),
                Prices(Hours, 0, 15)
            );

        DrawnService[] services =
        [
            Service("spin", true, false),
            Service("foot", false, true),
            Service("regulation", true, true),
        ];
        return new DrawnMarket
        {
            ChargeMw = random.Uniform(5, 10),
            DischargeMw = random.Uniform(5, 10),
            EnergyMwh = random.Uniform(8, 30),
            Efficiency = Chance(0.3) ? 1 : random.Uniform(0.85, 0.98),
            WearPerMwh = random.Uniform(0, 5),
            DayAheadPrices = Prices(Hours, 5, 70),
            RealTimePrices = Prices(Chance(0.5) ? Hours : 2 * Hours, -10, 90),
            Services = Array.FindAll(services, _ => Chance(0.65)),
            CapacityPrice = Chance(0.5) ? random.Uniform(0, 10_000) : null,
            OnlyAdds = Chance(0.15),
        };
    }

    /// <summary>The market with each of its services taken away in turn, capacity too.</summary>
    public IEnumerable<DrawnMarket> WithOneServiceFewer()
    {
        foreach (var service in Services)
            yield return this with
            {
                Services = [.. Services.Except([service])],
            };
        if (CapacityPrice is not null)
            yield return this with
            {
                CapacityPrice = null,
            };
    }

    /// <summary>An aggregator with an asset for each of some shares of the store.</summary>
    public string Owner(string name, string bidding, params double[] shares)
    {
        var assets = shares.Select(
            (share, index) =>
                $"{{name: {name}{index}, charge_power_mw: {share * ChargeMw}, "
                + $"discharge_power_mw: {share * DischargeMw}, "
                + $"energy_mwh: {share * EnergyMwh}, charge_efficiency: {Efficiency}, "
                + $"discharge_efficiency: {Efficiency}, degradation_cost_per_mwh: {WearPerMwh}}}"
        );
        return $"{{name: {name}, {bidding}, assets: [{string.Join(", ", assets)}]}}";
    }

    public Task<double> ProfitAsync(string bidding) => ProfitOfOwnersAsync(Owner("a", bidding, 1));

    public async Task<double> ProfitOfOwnersAsync(params string[] owners) => (await RunAsync(owners)).Total("profit");

    public Task<StudyRun> RunAsync(params string[] owners)
    {
        var onlyAdds = OnlyAdds ? "true" : "false";
        var services = string.Join(", ", ServiceKeys());
        var servicesKey = services.Length > 0 ? $"services: {{{services}}}" : "";
        return MarketRun.OfAsync(
            $$"""
            timezone: UTC
            solve: {gap: 1e-9}
            market:
              day_ahead: { {{PriceKeys(DayAheadPrices)}} }
              real_time: { {{PriceKeys(RealTimePrices)}}, add_only: {{onlyAdds}} }
              {{servicesKey}}
            aggregators: [{{string.Join(", ", owners)}}]
            """
        );
    }

    private static string Series(double[] values) =>
        StudyRun.Values(Start, values.Length == Hours ? "1h" : "30min", values);

    private string PriceKeys(double[] prices) => $"prices: {Series(prices)}, price_impact: {PriceImpact}";

    private IEnumerable<string> ServiceKeys()
    {
        List<string> reserves = [];
        foreach (var service in Services)
        {
            var keys = $"sustain_hours: {service.SustainHours}, {PriceKeys(service.Prices)}";
            var direction = service.IsUp ? "up" : "down";
            double[] signal =
            [
                .. Enumerable.Range(0, 2 * Hours).Select(step => step % 2 == 0 ? service.Deployed : -service.Deployed),
            ];
            if (service.IsUp && service.IsDown)
                yield return $"regulation: {{signal: {Series(signal)}, {keys}}}";
            else
                reserves.Add($"{{name: {service.Name}, direction: {direction}, deployed: {service.Deployed}, {keys}}}");
        }

        if (reserves.Count > 0)
            yield return $"reserves: [{string.Join(", ", reserves)}]";
        if (CapacityPrice is { } price)
            yield return $"capacity: {{prices_per_mw_month: {price}, price_impact: {PriceImpact}, "
                + $"required_hours: {RequiredHours}, obligation: {{hours: [2-3, 21-22]}}}}";
    }
}

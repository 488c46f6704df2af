using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Runs;

namespace StorageEval.Tests.Markets.Generated;

/// <summary>
/// A valid market scenario on price histories that depends only on its seed, and the user's code that it names.
/// </summary>
internal sealed class RandomScenario
{
    private const string OwnCode = "mine";

    private readonly Dice _dice;
    private readonly RandomMarket _market;
    private bool _hasNoise;

    public RandomScenario(int seed)
    {
        _dice = new Dice(seed);
        _market = new RandomMarket(_dice, _dice.OneOf(0.01, 1, 100, 100, 10_000));

        // Services are planned by a solver, so their fleets are small, and their searches short.
        var owners = _market.SellsServices ? _dice.OneOf(1, 1, 1, 1, 2) : _dice.OneOf(1, 1, 2, 3);
        var aggregators = Keys.ListOf(Enumerable.Range(0, owners).Select(Aggregator));
        var scenario = new Keys
        {
            ["study"] = "market",
            ["timezone"] = _dice.OneOf("UTC", "America/Chicago"),
            ["period"] = _market.Period,
            ["seed"] = seed,
            ["draws"] = _hasNoise ? _dice.Maybe(0.1, 2) : null,
            ["solver"] = _market.IsSmall ? _dice.Maybe(0.05, "ortools") : null,
            ["solve"] = new Keys
            {
                ["gap"] = _dice.Maybe(0.5, 1e-3),
                ["max_iterations"] = _market.SellsServices ? _dice.OneOf(1, 3, 5) : _dice.OneOf(2, 10, 40),
                ["max_branches"] = seed % 7 == 0 ? 1 : null,
                ["shard_size"] = _dice.Maybe(0.2, 1, 2),
            },
            ["output"] = _dice.Maybe(0.2, new Keys { ["dispatch"] = "aggregators" }),
            ["emissions"] = _dice.Chance(0.1) ? Emissions() : null,
            ["market"] = _market.Keys,
            ["aggregators"] = aggregators,
        };
        Yaml = scenario.ToString();
    }

    public string Yaml { get; }

    public UserCode Code { get; } = new([], []);

    /// <summary>
    /// Trades at any price in some hours, and in the others around thresholds, heedless of the store.
    /// </summary>
    private static IEnumerable<LimitOrder> Thresholds(OrderCall call)
    {
        for (var interval = 0; interval < call.Intervals.Count; interval++)
        {
            var hour = call.Intervals.LocalStartOf(interval).Hour;
            if (hour % 7 == 0)
                yield return new LimitOrder(
                    interval,
                    Sells: hour % 2 == 0,
                    call.Asset.DischargeMw / 2,
                    LimitPrice: null
                );
            yield return new LimitOrder(interval, Sells: false, call.Asset.ChargeMw, 25);
            yield return new LimitOrder(interval, Sells: true, call.Asset.DischargeMw / 2, 25 + hour);
            yield return new LimitOrder(interval, Sells: true, call.Asset.DischargeMw, 2000);
        }
    }

    private static double[] LatestPrice(ForecastCall call)
    {
        var known = call.Past.Count > 0 ? call.Past : call.DayAhead;
        return
        [
            .. Enumerable
                .Range(call.First, call.End - call.First)
                .Select(step => known.At(known.Count - 1) + (step % 5)),
        ];
    }

    private Keys Emissions() =>
        new()
        {
            ["co2_kg_per_mwh"] = _market.Series(60, _ => _dice.Between(0, 900)),
            ["carbon_price_per_tonne"] = _dice.Maybe(0.8, 50),
        };

    private Keys Aggregator(int number)
    {
        var bids = _market.HasDayAhead
            ? _dice.OneOf("schedule", "curve", "curve", "operator")
            : _dice.OneOf("schedule", "curve");
        var conduct =
            bids == "operator"
                ? _dice.OneOf("competitive", "price-taker")
                : _dice.OneOf("competitive", "price-taker", "strategic");
        var hasOwnRealTime = _market.HasRealTime && _dice.Chance(0.3);
        var forecast = Forecast(_market.HasDayAhead, _market.HasRealTime && !hasOwnRealTime);
        var realTimeForecast = hasOwnRealTime ? Forecast(ofDayAhead: false, ofRealTime: true) : null;
        var hasPlan = _dice.Chance(0.07);
        var mayUseOwnCode = !hasPlan && bids != "operator" && !_market.SellsServices && !_market.OnlyAdds;
        var strategy = mayUseOwnCode && _dice.Chance(0.15) ? Strategy() : null;

        // Where real time only adds, each joint reply is a mixed-integer program, which takes seconds over longer plans.
        var isQuickJointly = _market.IsSmall || !_market.OnlyAdds;
        var mayPlanJointly = _market.HasDayAhead && _market.HasRealTime && strategy is null && isQuickJointly;
        var isStochastic = (realTimeForecast ?? forecast)["method"] is "stochastic";
        var mayHaveMinimumPower = bids == "schedule" && !isStochastic && !hasPlan && strategy is null;
        var assets = Enumerable
            .Range(0, _market.SellsServices ? 1 : _dice.OneOf(1, 1, 2))
            .Select(asset => Asset($"store{number}{asset}", mayHaveMinimumPower));
        return new Keys
        {
            ["name"] = $"owner{number}",
            ["bids"] = bids,
            ["conduct"] = conduct,
            ["forecast"] = forecast,
            ["real_time_forecast"] = realTimeForecast,
            ["rebid_interval"] = _market.HasRealTime ? _dice.Maybe(0.3, "5h", "6h", "12h") : null,
            ["lookahead_days"] = hasPlan ? null : _dice.Maybe(0.2, 1, 1, 2),
            ["horizon_end"] = hasPlan ? null : _dice.Maybe(0.25, "free"),
            ["plan"] = hasPlan ? Plan() : null,
            ["strategy"] = strategy,
            ["planning"] = mayPlanJointly ? _dice.Maybe(0.4, "joint", "joint", "sequential") : null,
            ["assets"] = !_market.SellsServices && _dice.Chance(0.05) ? GeneratedFleet() : Keys.ListOf(assets),
        };
    }

    private Keys Forecast(bool ofDayAhead, bool ofRealTime)
    {
        var method = _dice.OneOf(
            "perfect",
            "perfect",
            "perfect",
            "noise",
            "noise",
            "backcast",
            "backcast",
            "file",
            "stochastic",
            "custom"
        );
        var forecast = new Keys { ["method"] = method };
        switch (method)
        {
            case "noise":
                _hasNoise |= ofDayAhead || ofRealTime;
                forecast["error_percent"] = _dice.OneOf(10, 100);
                forecast["full_error_after"] = _dice.Maybe(0.3, "12h");
                break;
            case "backcast" or "stochastic":
                forecast["days"] = _dice.Maybe(0.5, 1, 2);
                break;
            case "file":
                forecast["day_ahead"] = ofDayAhead ? _market.Prices(60) : null;
                forecast["real_time"] = ofRealTime ? _market.Prices(60) : null;
                forecast["services"] = ofDayAhead ? ServiceForecasts() : null;
                break;
            case "custom":
                forecast["name"] = OwnCode;
                Code.Forecasts[OwnCode] = new CustomForecast(OwnCode, LatestPrice);
                break;
        }

        return forecast;
    }

    private Keys? ServiceForecasts()
    {
        Keys forecasts = [];
        foreach (var name in _market.ServiceNames)
            forecasts[name] = _market.Series(60, _ => _dice.Between(0, 20));
        return forecasts.Count > 0 ? forecasts : null;
    }

    private Keys Strategy()
    {
        Code.Strategies[OwnCode] = Thresholds;
        var bidsDayAhead = _market.HasDayAhead && (!_market.HasRealTime || _dice.Chance(0.7));
        var bidsRealTime = _market.HasRealTime && (!bidsDayAhead || _dice.Chance(0.5));
        return new Keys
        {
            ["day_ahead"] = bidsDayAhead ? OwnCode : null,
            ["real_time"] = bidsRealTime ? OwnCode : null,
        };
    }

    private Keys Plan() =>
        new()
        {
            ["horizon"] = "week",
            ["renew_days"] = _dice.Maybe(0.5, 1, 2),
            ["method"] = _dice.OneOf("admm", "sensitivities", "direct"),
            ["max_iterations"] = 5,
            ["scenarios"] = _dice.Maybe(0.2, 2),
        };

    private Keys GeneratedFleet() =>
        new()
        {
            ["generate"] = new Keys
            {
                ["count"] = 3,
                ["power_mw"] = new Keys { ["min"] = _market.ScaleMw / 10, ["max"] = _market.ScaleMw },
                ["duration_hours"] = "[1, 2, 4]",
            },
        };

    private Keys Asset(string name, bool mayHaveMinimumPower)
    {
        var dischargeMw = _market.ScaleMw * _dice.OneOf(0.02, 0.5, 1, 1);
        var chargeMw = dischargeMw * _dice.OneOf(1, 1, 1, 0.4, 2);
        var energyMwh = dischargeMw * _dice.OneOf(0.25, 1, 2, 4, 30);
        var minSoc = _dice.OneOf(0, 0, 0.1);
        var maxSoc = _dice.OneOf(1, 1, 0.9);
        var initialSoc = _dice.OneOf(minSoc, 0.5, 0.5, maxSoc);
        var chargeEfficiency = _dice.OneOf(1, 0.95, 0.95, 0.6);
        var hasMinimumPower = mayHaveMinimumPower && _dice.Chance(_market.IsSmall ? 0.1 : 0.02);

        // A store must be able to hold its initial state, and with a minimum power it cannot top up behind capacity.
        var leakPerHour = _dice.OneOf(0, 0, 0, 0.0005, 0.01, 0.1);
        var canHold = 1.1 * leakPerHour * initialSoc * energyMwh < chargeEfficiency * chargeMw;
        var mayLeak = canHold && !(hasMinimumPower && _market.SellsCapacity);
        return new Keys
        {
            ["name"] = name,
            ["charge_power_mw"] = chargeMw,
            ["discharge_power_mw"] = dischargeMw,
            ["energy_mwh"] = energyMwh,
            ["min_soc"] = minSoc,
            ["max_soc"] = maxSoc,
            ["initial_soc"] = initialSoc,
            ["charge_efficiency"] = chargeEfficiency,
            ["discharge_efficiency"] = _dice.OneOf(1, 0.95, 0.95, 0.7),
            ["self_discharge_per_hour"] = mayLeak ? leakPerHour : null,
            ["degradation_cost_per_mwh"] = _dice.Maybe(0.5, 2, 15),
            ["min_charge_mw"] = hasMinimumPower ? chargeMw * _dice.OneOf(0, 0.2) : null,
            ["min_discharge_mw"] = hasMinimumPower ? dischargeMw * 0.2 : null,
            ["count"] = _dice.Maybe(0.1, 2),
        };
    }
}

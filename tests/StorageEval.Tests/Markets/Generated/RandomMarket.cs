using NodaTime;

namespace StorageEval.Tests.Markets.Generated;

/// <summary>Valid markets on price histories, of one to four days, with every key drawn at random.</summary>
internal sealed class RandomMarket
{
    private readonly Dice _dice;
    private readonly LocalDate _firstDay;
    private readonly int _days;
    private readonly List<string> _services = [];
    private int _finestMinutes = 60;

    /// <summary>Impacts are drawn to suit a fleet of about <paramref name="scaleMw"/>.</summary>
    public RandomMarket(Dice dice, double scaleMw)
    {
        _dice = dice;
        ScaleMw = scaleMw;

        // Runs from these days cross both clock changes in Chicago, and the turn of a month.
        _firstDay = dice.OneOf(
            new LocalDate(2024, 3, 9),
            new LocalDate(2024, 11, 2),
            new LocalDate(2024, 1, 31),
            new LocalDate(2024, 6, 3)
        );
        HasDayAhead = dice.Chance(0.9);
        HasRealTime = !HasDayAhead || dice.Chance(0.6);
        var sellsServices = HasDayAhead && dice.Chance(0.25);

        // Together these take a mixed-integer program, so they are rare.
        OnlyAdds = HasDayAhead && HasRealTime && dice.Chance(sellsServices ? 0.03 : 0.25);
        _days = sellsServices ? dice.OneOf(1, 1, 1, 1, 1, 1, 2, 2, 4) : dice.OneOf(1, 2, 2, 3);

        var dayAhead = HasDayAhead ? Auction(dice.OneOf(60, 60, 60, 30)) : null;
        var realTime = HasRealTime
            ? Auction(sellsServices ? dice.OneOf(60, 30) : dice.OneOf(60, 60, 30, 20, 15))
            : null;
        dayAhead?["state_of_charge"] = dice.Maybe(0.5, "enforced", "enforced", "ignored");
        realTime?["add_only"] = OnlyAdds ? true : null;
        Keys = new Keys
        {
            ["day_ahead"] = dayAhead,
            ["real_time"] = realTime,
            ["imbalance_price"] = !HasRealTime && dice.Chance(0.5) ? Prices(60) : null,
            ["services"] = sellsServices ? Services() : null,
        };
    }

    public Keys Keys { get; }

    public double ScaleMw { get; }

    public bool HasDayAhead { get; }

    public bool HasRealTime { get; }

    public bool OnlyAdds { get; }

    /// <summary>Whether it is one day with no fine steps, on which a mixed-integer program stays quick.</summary>
    public bool IsSmall => _days == 1 && _finestMinutes == 60;

    public bool SellsCapacity { get; private set; }

    public bool SellsServices => Keys["services"] is not null;

    /// <summary>The reserves and regulation on sale.</summary>
    public IReadOnlyList<string> ServiceNames => _services;

    public Keys Period =>
        new() { ["from"] = $"{_firstDay:uuuu-MM-dd}", ["to"] = $"{_firstDay.PlusDays(_days - 1):uuuu-MM-dd}" };

    /// <summary>Ordinary, flat, tied, negative or spiky prices.</summary>
    public Keys Prices(int minutes)
    {
        var flat = _dice.OneOf(-30, 0, 40);
        var priceAt = _dice.OneOf<Func<double, double>>(
            hour => _dice.Between(25, 45) + Math.Round(20 * Math.Sin(hour * Math.PI / 12)),
            _ => _dice.Between(5, 120),
            _ => _dice.Between(-60, 80),
            _ => _dice.OneOf(0, 20, 20, 50),
            _ => _dice.Chance(0.06) ? _dice.OneOf(-250, 1000, 5000) : _dice.Between(15, 40),
            _ => flat
        );
        return Series(minutes, priceAt);
    }

    /// <summary>
    /// A value for each step, from the hours since the start. It outlasts the period, for a day of 25 hours.
    /// </summary>
    public Keys Series(int minutes, Func<double, double> valueAt)
    {
        var steps = Enumerable.Range(0, ((24 * _days) + 1) * 60 / minutes);
        return new Keys
        {
            ["start"] = $"{_firstDay:uuuu-MM-dd}T00:00",
            ["step"] = $"{minutes}min",
            ["values"] = Keys.ListOf(steps.Select(step => valueAt(step * minutes / 60.0))),
        };
    }

    private Keys Auction(int minutes)
    {
        _finestMinutes = Math.Min(_finestMinutes, minutes);
        var auction = new Keys
        {
            ["prices"] = Prices(minutes),
            ["price_cap"] = _dice.Maybe(0.2, 35, 100, 1000),
            ["price_floor"] = _dice.Maybe(0.2, -20, 0, 20),
        };
        if (_dice.Chance(0.35))
            return auction;

        if (_dice.Chance(0.2))
            FitToLoad(auction, minutes);
        else
            auction["price_impact"] = GivenImpact(minutes);
        if (_dice.Chance(0.2))
            auction["existing_storage_mw"] = Series(minutes, _ => ScaleMw * _dice.Between(-1, 1));
        return auction;
    }

    private object GivenImpact(int minutes)
    {
        var slope = _dice.OneOf(0.01, 1, 10, 100) / ScaleMw;
        Keys Point(double share, double steepness) =>
            new() { ["mw"] = share * ScaleMw, ["price_change"] = -steepness * slope * ScaleMw };
        return _dice.OneOf<object>(
            slope,
            slope,
            Series(minutes, _ => slope * _dice.OneOf(0, 1, 3)),
            new Keys { ["curve"] = Keys.ListOf([Point(-1, -3), Point(-0.3, -0.2), Point(0.4, 0.5), Point(1, 0.5)]) }
        );
    }

    /// <summary>A fit needs prices that rise with load.</summary>
    private void FitToLoad(Keys auction, int minutes)
    {
        static double LoadShare(double hour) => 1 + Math.Sin(hour * Math.PI / 12);

        auction["prices"] = Series(minutes, hour =>
            _dice.Between(-10, 10) + Math.Round(5 * Math.Pow(LoadShare(hour), 4))
        );
        auction["price_impact"] = new Keys
        {
            ["load_mw"] = Series(minutes, hour => 5 * ScaleMw * (1 + LoadShare(hour))),
            ["fit_by"] = _dice.Maybe(0.5, "month"),
            ["shape"] = _dice.Maybe(0.7, "convex", "convex", "linear"),
        };
    }

    private Keys Services()
    {
        SellsCapacity = _dice.Chance(0.35);
        var hasRegulation = _dice.Chance(0.3);
        var reserves = SellsCapacity || hasRegulation ? _dice.OneOf(0, 1, 2) : _dice.OneOf(1, 2);
        return new Keys
        {
            ["reserves"] = reserves == 0 ? null : Keys.ListOf(Enumerable.Range(0, reserves).Select(Reserve)),
            ["regulation"] = hasRegulation ? Regulation() : null,
            ["capacity"] = SellsCapacity ? Capacity() : null,
        };
    }

    private Keys Service(string name)
    {
        _services.Add(name);
        var mostPrice = _dice.OneOf(0.02, 10, 10, 200);
        return new Keys
        {
            ["prices"] = Series(60, _ => _dice.Between(0, mostPrice)),
            ["price_impact"] = _dice.Maybe(0.3, 1 / ScaleMw, 30 / ScaleMw),
            ["sustain_hours"] = _dice.Maybe(0.7, 0, 0.25, 1, 4),
        };
    }

    private Keys Reserve(int number)
    {
        var reserve = Service($"reserve{number}");
        reserve["name"] = _services[^1];
        reserve["direction"] = _dice.OneOf("up", "down");
        reserve["deployed"] = _dice.Maybe(0.5, 0.1, 0.5, 1);
        return reserve;
    }

    private Keys Regulation()
    {
        var regulation = Service("regulation");
        regulation["signal"] = Series(15, _ => _dice.Between(-1, 1));
        regulation["performance_prices"] = _dice.Maybe(0.3, 2);
        return regulation;
    }

    private Keys Capacity() =>
        new()
        {
            ["prices_per_mw_month"] = _dice.OneOf(10, 5000, 200_000),
            ["price_impact"] = _dice.Maybe(0.3, 2000 / ScaleMw),
            ["required_hours"] = _dice.Maybe(0.7, 0.01, 1, 2),
            ["obligation"] = new Keys { ["hours"] = _dice.OneOf("0-24", "0-3", "16-20", "21-24") },
        };
}

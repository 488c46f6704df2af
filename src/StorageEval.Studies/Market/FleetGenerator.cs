using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Markets;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.Market;

/// <summary>
/// A fleet drawn from distributions. Each key has its own random stream, so changing one leaves the others' draws as
/// they were.
/// </summary>
internal sealed class FleetGenerator : Section
{
    private const double MinDurationHours = StorageKeys.MinSize / StorageKeys.MinFleetPowerMw;

    [Bounds(1, AssetSettings.MaxAssets)]
    public required int Count { get; set; }

    public required Distribution PowerMw { get; set; }

    /// <summary>Energy over power.</summary>
    public required Distribution DurationHours { get; set; }

    /// <summary>Split evenly between charge and discharge.</summary>
    public Distribution RoundTripEfficiency { get; set; } = new() { Value = StorageKeys.DefaultRoundTripEfficiency };

    public Distribution InitialSoc { get; set; } = new() { Value = StorageKeys.DefaultInitialSoc };

    public Distribution DegradationCostPerMwh { get; set; } = new() { Value = 0 };

    /// <summary>On a grid, the buses that take the assets in turn; by default every bus that has load.</summary>
    public List<string>? Bus { get; set; }

    internal override void Complete(Findings findings)
    {
        PowerMw.CheckWithin(StorageKeys.MinFleetPowerMw, StorageKeys.MaxPowerMw, findings);
        DurationHours.CheckWithin(MinDurationHours, StorageKeys.MaxDurationHours, findings);
        RoundTripEfficiency.CheckWithin(StorageKeys.MinEfficiency, 1, findings);
        InitialSoc.CheckWithin(0, 1, findings);
        DegradationCostPerMwh.CheckWithin(0, StorageKeys.MaxDegradationCostPerMwh, findings);
    }

    /// <summary>The assets, numbered after their aggregator.</summary>
    internal List<MarketAssetSettings> Draw(string aggregator, long seed, MarketSetup? markets)
    {
        var nodes = markets is null ? [] : GridFleet.Spread(Bus, markets, PlaceOf(nameof(Bus)));
        var powerMw = Of(PowerMw, nameof(PowerMw));
        var hours = Of(DurationHours, nameof(DurationHours));
        var roundTrip = Of(RoundTripEfficiency, nameof(RoundTripEfficiency));
        var initialSoc = Of(InitialSoc, nameof(InitialSoc));
        var wearCost = Of(DegradationCostPerMwh, nameof(DegradationCostPerMwh));
        return
        [
            .. Enumerable
                .Range(0, Count)
                .Select(index => new MarketAssetSettings
                {
                    Written = Written,
                    Name = AssetSettings.Numbered(aggregator, index + 1, Count),
                    Bus = markets?.Grid is null ? null : markets.Nodes[nodes[index % nodes.Length]],
                    PowerMw = powerMw[index],
                    EnergyMwh = powerMw[index] * hours[index],
                    ChargeEfficiency = StorageTraits.OneWay(roundTrip[index]),
                    DischargeEfficiency = StorageTraits.OneWay(roundTrip[index]),
                    InitialSoc = initialSoc[index],
                    DegradationCostPerMwh = wearCost[index],
                }),
        ];

        double[] Of(Distribution distribution, string property)
        {
            var random = new StableRandom(seed, $"fleet/{aggregator}/{SettingKey.NameOf(property)}");
            return [.. Enumerable.Range(0, Count).Select(_ => distribution.Draw(random))];
        }
    }
}

/// <summary>
/// A constant, equally likely choices, a uniform range, or a normal or log-normal distribution cut to a range.
/// </summary>
internal sealed class Distribution : Section
{
    private const int MaxTries = 10_000;

    [Shorthand]
    public double? Value { get; set; }

    [Shorthand]
    public List<double>? Choices { get; set; }

    public double? Min { get; set; }

    public double? Max { get; set; }

    /// <summary>Of the value itself before the cut, for the log-normal too.</summary>
    public double? Mean { get; set; }

    [Bounds(0, 1e9)]
    public double? StandardDeviation { get; set; }

    public bool? LogNormal { get; set; }

    internal override void Complete(Findings findings)
    {
        if (!HasKeysOfOneForm())
            findings.Refuse(
                Place,
                "give a number, a list of choices, {min, max}, "
                    + "or {mean, standard_deviation, min, max} with an optional 'log_normal: true'."
            );
        else if (Min > Max || Mean < Min || Mean > Max)
            findings.Refuse(Place, "'min' must not exceed 'max', and 'mean' must lie between them.");
        else if (LogNormal == true && Mean <= 0)
            findings.Refuse(PlaceOf(nameof(Mean)), "a log-normal distribution needs a mean above 0.");
    }

    internal void CheckWithin(double least, double most, Findings findings)
    {
        var bounds = new BoundsAttribute(least, most);
        List<double> extremes = Choices ?? [Value ?? Min!.Value, Value ?? Max!.Value];
        foreach (var value in extremes.Where(value => !bounds.Allows(value)))
            findings.Refuse(Place, $"found {value}; it must be {bounds}.");
    }

    internal double Draw(StableRandom random)
    {
        if (Min is not { } min || Max is not { } max)
            return Value ?? Choices![(int)(random.Uniform() * Choices.Count)];
        if (Mean is not { } mean || StandardDeviation is not { } deviation)
            return random.Uniform(min, max);
        var logVariance = LogNormal == true ? Math.Log(1 + (deviation * deviation / (mean * mean))) : 0;
        for (var tries = 0; tries < MaxTries; tries++)
        {
            var value =
                LogNormal == true
                    ? mean * Math.Exp((Math.Sqrt(logVariance) * random.Normal()) - (logVariance / 2))
                    : mean + (deviation * random.Normal());
            if (value >= min && value <= max)
                return value;
        }

        throw new InputException(
            Place,
            "hardly any draws fall between 'min' and 'max'; widen them, or lower 'standard_deviation'."
        );
    }

    private bool HasKeysOfOneForm()
    {
        var hasRangeKey = Min is not null || Max is not null;
        var hasBellKey = Mean is not null || StandardDeviation is not null || LogNormal is not null;
        if (Value is not null)
            return Choices is null && !hasRangeKey && !hasBellKey;
        if (Choices is not null)
            return Choices.Count > 0 && !hasRangeKey && !hasBellKey;

        var hasWholeRange = Min is not null && Max is not null;
        var hasWholeBell = Mean is not null && StandardDeviation is not null;
        return hasWholeRange && (hasWholeBell || !hasBellKey);
    }
}

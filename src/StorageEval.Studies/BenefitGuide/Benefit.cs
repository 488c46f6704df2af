using StorageEval.Core.Finance;
using StorageEval.Core.Settings;

namespace StorageEval.Studies.BenefitGuide;

/// <summary>A benefit of the guide, or one of its variants.</summary>
/// <param name="Number">The guide's number; variants have a decimal, such as 9.1.</param>
/// <param name="Name">Its key in a scenario.</param>
/// <param name="Formula">Its life-cycle value per kW, or null if it has no estimate.</param>
/// <param name="Inputs">What the formula reads, with the published values.</param>
internal sealed record Benefit(
    double Number,
    string Name,
    Func<BenefitCase, double?> Formula,
    IReadOnlyList<BenefitInput> Inputs
)
{
    /// <summary>The range in the guide's summary, per kW.</summary>
    public (double Low, double High)? Published { get; init; }

    /// <summary>Set where the formula gives a physical change and not money.</summary>
    public string? PhysicalUnit { get; init; }

    /// <summary>The sources of value that it counts, so that no combination counts one twice.</summary>
    public Func<BenefitCase, ValueSources> Counts { get; init; } = _ => ValueSources.None;

    public int Application => (int)Number;

    public string Group =>
        Application switch
        {
            <= 2 => "supply",
            <= 6 => "ancillary",
            <= 10 => "grid",
            <= 14 => "customer",
            <= 17 => "renewables",
            _ => "incidental",
        };
}

[Flags]
internal enum ValueSources
{
    None = 0,
    ShiftedEnergy = 1,
    GeneratingCapacity = 2,
    DeferredUpgrade = 4,
    BackupEquipment = 8,
}

/// <summary>An input with its published values in the low and the high case.</summary>
internal sealed record BenefitInput(string Name, double Low, double High, BoundsAttribute Bounds)
{
    public const string DurationHours = "duration_hours";
    public const string ShareOfPeak = "share_of_peak";
    public const string ShareOfReserve = "share_of_reserve";

    public bool SetsPotential => Name is ShareOfPeak or ShareOfReserve;

    public static BenefitInput Amount(string name, double low, double? high = null) =>
        new(name, low, high ?? low, new(0, 1e9));

    public static BenefitInput Hours(string name, double low, double? high = null) =>
        new(name, low, high ?? low, new(0, 8784));

    public static BenefitInput Share(string name, double low, double? high = null) =>
        new(name, low, high ?? low, new(0, 1));

    /// <summary>An input that a formula divides by.</summary>
    public static BenefitInput Divisor(string name, double max, double low, double? high = null) =>
        new(name, low, high ?? low, new(0.001, max));

    public static BenefitInput Duration(double lowHours, double highHours) =>
        new(DurationHours, lowHours, highHours, new(0.0001, 8784));

    public static BenefitInput Potential(double share) => Share(ShareOfPeak, share);
}

/// <summary>The low or the high case of one benefit's inputs, with the terms that all benefits share.</summary>
internal sealed class BenefitCase(BenefitGuideScenario terms, IReadOnlyDictionary<string, double> inputs)
{
    public BenefitGuideScenario Terms => terms;

    public IReadOnlyDictionary<string, double> Inputs => inputs;

    /// <summary>The energy bought for each unit discharged.</summary>
    public double ChargePerDischarge =>
        terms.Losses == LossConvention.Guide ? 2 - terms.RoundTripEfficiency : 1 / terms.RoundTripEfficiency;

    public double this[string input] => inputs[input];

    public double OverLife(double firstYear) => firstYear * terms.PresentWorthFactor;

    /// <summary>The present cost of buying equipment now and again each time it wears out.</summary>
    public double BoughtOverLife(double price, double lifeYears) =>
        Enumerable
            .Range(0, (int)Math.Ceiling(terms.LifeYears / lifeYears))
            .Sum(purchase =>
                price
                * Discounting.Factor(Discounting.RealRate(terms.DiscountRate, terms.Escalation), purchase * lifeYears)
            );
}

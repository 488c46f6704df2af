namespace StorageEval.Core.Grids;

/// <summary>A power system. Each list is in order of name, and a bus is referred to by its index.</summary>
internal sealed record PowerGrid(
    Bus[] Buses,
    int ReferenceBus,
    Branch[] Branches,
    DcLine[] DcLines,
    Generator[] Generators,
    Renewable[] Renewables,
    ReserveProduct[] Reserves
);

/// <summary>A node of the network. A shunt is a constant load.</summary>
internal sealed record Bus(string Name, Profile Load, double ShuntMw = 0);

/// <summary>
/// An AC line or transformer, whose flow is <c>MwPerRadian * (angle at From - angle at To - ShiftRadians)</c>.
/// </summary>
internal sealed record Branch(string Name, int From, int To, double MwPerRadian)
{
    public double ShiftRadians { get; init; }

    public double MinMw { get; init; } = double.NegativeInfinity;

    public double MaxMw { get; init; } = double.PositiveInfinity;

    /// <summary>The limit in either direction after another branch is lost.</summary>
    public double EmergencyMw { get; init; } = double.PositiveInfinity;
}

/// <summary>A lossless link whose flow the operator chooses.</summary>
internal sealed record DcLine(string Name, int From, int To, double MinMw, double MaxMw);

/// <summary>
/// A plant without commitment or cost, whose output lies between two profiles. What it leaves unused is curtailed.
/// </summary>
internal sealed record Renewable(string Name, int Bus, string Category, Profile Min, Profile Max)
{
    /// <summary>A cap on a <see cref="Max"/> that is an inflow.</summary>
    public double RatingMw { get; init; } = double.PositiveInfinity;

    /// <summary>The reserve products that it may supply.</summary>
    public string[] Reserves { get; init; } = [];

    /// <summary>Only a solar thermal plant has an inflow in place of an output.</summary>
    public bool IsSolarThermal() => double.IsFinite(RatingMw);
}

/// <summary>Capacity that the operator holds ready.</summary>
/// <param name="Name">Its name.</param>
/// <param name="IsUp">Whether it is room to raise output, or to lower it.</param>
/// <param name="Requirement">How much is needed.</param>
/// <param name="Buses">Where storage may supply it.</param>
internal sealed record ReserveProduct(string Name, bool IsUp, Profile Requirement, int[] Buses)
{
    /// <summary>
    /// A unit offers what it can ramp in this time. Null if the reserve shares each step's ramp with energy instead.
    /// </summary>
    public double? ResponseMinutes { get; init; }

    /// <summary>False for a product that is bought a day ahead only.</summary>
    public bool IsHeldInRealTime { get; init; } = true;

    /// <summary>The cost of each MW missing for an hour, and so the highest price.</summary>
    public double ShortagePrice { get; init; } = 1000;

    /// <summary>How long storage must be able to deliver it.</summary>
    public double SustainHours { get; init; } = 1;

    /// <summary>Steps at falling prices, bought beyond the requirement if cheap enough; null for none.</summary>
    public ReserveStep[]? DemandCurve { get; init; }

    public double DemandCurveMw() => DemandCurve?.Sum(step => step.Mw) ?? 0;

    /// <summary>The part of a step's whole demand that is required.</summary>
    public double RequiredMwOf(double demandMw) => Math.Max(0, demandMw - DemandCurveMw());
}

/// <summary>A further amount of reserve, and the most that is paid for it per MW and hour.</summary>
internal readonly record struct ReserveStep(double Mw, double Price);

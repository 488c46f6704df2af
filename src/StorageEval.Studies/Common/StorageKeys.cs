namespace StorageEval.Studies.Common;

/// <summary>
/// The bounds and defaults of the keys that describe storage. Sections declare the keys themselves, since one takes a
/// number where another takes a list or a distribution, and each has its own order.
/// </summary>
internal static class StorageKeys
{
    /// <summary>In MW or MWh.</summary>
    public const double MinSize = 1e-6;

    /// <summary>The least power of a fleet that is drawn or swept, whose energy follows from a duration.</summary>
    public const double MinFleetPowerMw = 0.001;

    public const double MaxPowerMw = 1e6;
    public const double MaxEnergyMwh = 1e9;
    public const double MinDurationHours = 0.01;
    public const double MaxDurationHours = 1000;
    public const double MinEfficiency = 0.01;
    public const double MaxSelfDischargePerHour = 0.5;
    public const double MaxDegradationCostPerMwh = 1e9;

    /// <summary>Each way.</summary>
    public const double DefaultEfficiency = 0.95;

    public const double DefaultRoundTripEfficiency = DefaultEfficiency * DefaultEfficiency;
    public const double DefaultInitialSoc = 0.5;
}

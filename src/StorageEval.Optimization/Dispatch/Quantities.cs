namespace StorageEval.Optimization.Dispatch;

/// <summary>
/// The quantities that every store has. A space keeps these names apart from any that a user gives to a service.
/// </summary>
internal static class Quantities
{
    public const string Charge = "scheduled charge";
    public const string Discharge = "scheduled discharge";

    /// <summary>Mean power in, deployment included.</summary>
    public const string In = "power in";

    /// <summary>Mean power out, deployment included.</summary>
    public const string Out = "power out";

    /// <summary>MWh at the step's end.</summary>
    public const string Soc = "stored energy";

    /// <summary>What one more MWh in store at the step's end would be worth.</summary>
    public const string EnergyValue = "value of stored energy";
}

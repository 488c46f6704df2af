namespace StorageEval.Core.Auditing;

/// <summary>A storage unit's mean power over one step, at the grid side.</summary>
/// <param name="TradedMw">The power that it chose to run at, positive when discharging.</param>
/// <param name="DeployedOutMw">What services drew from it besides.</param>
/// <param name="DeployedInMw">What services put into it besides.</param>
internal readonly record struct StorageFlow(double TradedMw, double DeployedOutMw = 0, double DeployedInMw = 0)
{
    /// <summary>Stored energy that a service loses each hour, beyond the unit's own efficiencies.</summary>
    public double LostMw { get; init; }

    // Traded power flows one way only, so charging while discharging shows up as a broken energy balance.
    public double InMw => (TradedMw < 0 ? -TradedMw : 0) + DeployedInMw;

    public double OutMw => (TradedMw > 0 ? TradedMw : 0) + DeployedOutMw;

    /// <summary>From the whole power each way, of which services deployed all that was not traded.</summary>
    public static StorageFlow FromTotals(double tradedMw, double outMw, double inMw)
    {
        var traded = new StorageFlow(tradedMw);
        return new StorageFlow(tradedMw, outMw - traded.OutMw, inMw - traded.InMw);
    }
}

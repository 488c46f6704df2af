namespace StorageEval.Core.Grids;

/// <summary>A unit, with its true costs. It is off, or runs between the first and last points of its curve.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Bus">Where it stands.</param>
/// <param name="Curve">Convex, in order of output; straight between its points.</param>
internal sealed record Generator(string Name, int Bus, CostPoint[] Curve)
{
    public string Category { get; init; } = "Generators";

    /// <summary>Times the output squared, added to the curve's cost per hour.</summary>
    public double QuadraticCost { get; init; }

    /// <summary>From hot to cold. The first also applies to any shorter time off.</summary>
    public StartCost[] Starts { get; init; } = [];

    public double StopCost { get; init; }

    public double MinUpHours { get; init; }

    public double MinDownHours { get; init; }

    public double RampUpMwPerHour { get; init; } = double.PositiveInfinity;

    public double RampDownMwPerHour { get; init; } = double.PositiveInfinity;

    /// <summary>The most output, with upward reserve, in the first step after a start.</summary>
    public double StartLimitMw { get; init; } = double.PositiveInfinity;

    /// <summary>The most output, with upward reserve, in the last step before a stop.</summary>
    public double StopLimitMw { get; init; } = double.PositiveInfinity;

    public bool MustRun { get; init; }

    /// <summary>The reserve products that it may supply.</summary>
    public string[] Reserves { get; init; } = [];

    /// <summary>Null if unknown: the unit then begins on or off, whichever is best, at no cost.</summary>
    public UnitState? Initial { get; init; }

    public double MinMw() => Curve[0].Mw;

    public double MaxMw() => Curve[^1].Mw;

    /// <summary>A dispatchable load is cleared as a unit whose output and cost are negative, but counted as load.</summary>
    public bool IsLoad() => MinMw() < 0 && MaxMw() == 0;

    public double CostPerHourAt(double mw) => CostCurves.At(Curve, mw).CostPerHour + (QuadraticCost * mw * mw);

    public StartCost StartAfter(double hoursOff) =>
        Starts.LastOrDefault(start => start.HoursOff <= hoursOff + UnitState.HoursTolerance, Starts.FirstOrDefault());
}

/// <summary>What an hour at this output costs and emits.</summary>
internal readonly record struct CostPoint(double Mw, double CostPerHour, double Co2TonnesPerHour = 0);

/// <summary>What a start costs and emits after at least this long off.</summary>
internal readonly record struct StartCost(double HoursOff, double Cost, double Co2Tonnes = 0);

/// <summary>A unit between two steps: how long it has been on or off, and its last output.</summary>
internal sealed record UnitState(bool IsOn, double Hours, double Mw)
{
    /// <summary>Stands for a time longer than any rule looks back.</summary>
    public const double LongAgoHours = 1e6;

    /// <summary>Covers the rounding in a sum of steps such as five minutes.</summary>
    public const double HoursTolerance = 1e-5;

    /// <summary>
    /// The state after one more step. A unit of unknown state counts as having long been as it is now.
    /// </summary>
    public static UnitState After(UnitState? before, bool isOn, double mw, double hours)
    {
        if (before is null)
            return new UnitState(isOn, LongAgoHours, mw);
        var hasChanged = before.IsOn != isOn;
        return new UnitState(isOn, hasChanged ? hours : before.Hours + hours, mw);
    }
}

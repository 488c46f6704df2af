using StorageEval.Core.Grids;
using StorageEval.Markets.Grid.Network;

namespace StorageEval.Markets.Grid.Model;

/// <summary>A run of steps to be scheduled together.</summary>
/// <param name="Name">What a message calls it, such as "2020-07-05, day-ahead".</param>
/// <param name="Grid">The system.</param>
/// <param name="Flow">Its network.</param>
/// <param name="Rules">Its penalties and limits.</param>
/// <param name="StepHours">The length of each step.</param>
/// <param name="Steps">The conditions in each.</param>
/// <param name="Before">The state before the first.</param>
/// <param name="Storage">The fleet's bids.</param>
internal sealed record Window(
    string Name,
    PowerGrid Grid,
    PowerFlow Flow,
    GridRules Rules,
    double StepHours,
    Conditions[] Steps,
    GridState Before,
    StorageBids Storage
)
{
    /// <summary>Whether a unit is on in a step, or null if that is to be decided. It is also asked about steps after the window.</summary>
    public Func<int, int, bool?> IsOn { get; init; } = (_, _) => null;

    /// <summary>Whether a schedule is cut only after load is lost, as when it keeps up the energy behind a reserve.</summary>
    public bool SchedulesComeFirst { get; init; }

    public int Count => Steps.Length;

    /// <summary>The fewest whole steps that last this long.</summary>
    public int StepsOf(double hours) =>
        (int)Math.Clamp(Math.Ceiling((hours - UnitState.HoursTolerance) / StepHours), 0, 1e9);

    public T[] Each<T>(Func<int, T> ofStep) => [.. Enumerable.Range(0, Count).Select(ofStep)];
}

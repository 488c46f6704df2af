using StorageEval.Core.Grids;
using StorageEval.Markets.Participants.Generators;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>
/// All that is needed to schedule one generator over a run of steps. It says nothing of the rest of the grid.
/// </summary>
/// <param name="Unit">Its physical limits. Its true costs are not read.</param>
/// <param name="Offer">What it asks for running, starting and stopping.</param>
/// <param name="Before">Its state before the first step; null if that is unknown.</param>
/// <param name="StepHours">The length of each step.</param>
/// <param name="Reserves">For each step, the reserve products that are bought.</param>
internal sealed record UnitWindow(
    Generator Unit,
    GeneratorOffer Offer,
    UnitState? Before,
    double StepHours,
    NeededReserve[][] Reserves
)
{
    /// <summary>Longer than any window, and small enough for an integer.</summary>
    private const double MostSteps = 1e9;

    /// <summary>What is already decided for a step. It is also asked about steps after the window.</summary>
    public Func<int, UnitStatus> StatusAt { get; init; } = _ => UnitStatus.Undecided;

    /// <inheritdoc cref="Window.CommittedSteps"/>
    public int CommittedSteps { get; init; } = int.MaxValue;

    public int Count => Reserves.Length;

    /// <summary>
    /// Scales a unit whose every step is decided, with all its limits and costs, as one part of a weighted mean.
    /// </summary>
    public Linear Weight { get; init; } = 1;

    public T[] Each<T>(Func<int, T> ofStep) => [.. Enumerable.Range(0, Count).Select(ofStep)];

    /// <summary>
    /// Whether being on costs the unit nothing, and starting or stopping lets it do nothing that its ramps do not. Such a
    /// unit is kept on: left off within the gap, it could only distort prices.
    /// </summary>
    public bool IsFreeToRun
    {
        get
        {
            var idlesForFree = Unit.MinMw() == 0 && Offer.AmountPerHourAt(0) == 0;
            var switchesForFree = Offer.StopAmount == 0 && Offer.Starts.All(start => start.Amount == 0);
            var rampsUpAsFast = Math.Min(Unit.StartLimitMw, Unit.MaxMw()) <= Unit.RampUpMwPerHour * StepHours;
            var rampsDownAsFast = Math.Min(Unit.StopLimitMw, Unit.MaxMw()) <= Unit.RampDownMwPerHour * StepHours;
            return idlesForFree && switchesForFree && rampsUpAsFast && rampsDownAsFast;
        }
    }

    /// <summary>The fewest whole steps that last this long.</summary>
    public int StepsOf(double hours)
    {
        var steps = Math.Ceiling((hours - UnitState.HoursTolerance) / StepHours);
        return (int)Math.Clamp(steps, 0, MostSteps);
    }
}

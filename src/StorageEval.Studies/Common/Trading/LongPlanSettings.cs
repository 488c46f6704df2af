using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Markets.Participants.LongPlans;
using StorageEval.Optimization;
using StorageEval.Optimization.Planning;

namespace StorageEval.Studies.Common.Trading;

/// <summary>An aggregator's plan over many days, which steers its daily bids.</summary>
internal sealed class LongPlanSettings : Section
{
    [Shorthand]
    public required PlanSpan Horizon { get; set; }

    /// <summary>The days after which the plan is made afresh, from the true state and the latest forecast.</summary>
    [Bounds(1, 366)]
    public int? RenewDays { get; set; }

    public SolveMethod Method { get; set; } = SolveMethod.Admm;

    [Bounds(1e-8, 1)]
    public double Gap { get; set; } = 1e-3;

    [Bounds(1, 100_000)]
    [AlsoSpelt("max_iterations")]
    public int MaxRounds { get; set; } = 200;

    /// <summary>Price scenarios drawn around the forecast; one is the forecast itself.</summary>
    [Bounds(1, 100)]
    public int Scenarios { get; set; } = 1;

    /// <summary>How far the scenarios' prices stray in a day, as a share.</summary>
    [Bounds(0, 1)]
    public double DailyVolatility { get; set; } = 0.05;

    internal override void Complete(Findings findings)
    {
        RenewDays ??= (int)Horizon / 4;
        if (RenewDays > (int)Horizon)
            findings.Refuse(
                PlaceOf(nameof(RenewDays)),
                $"a plan of {(int)Horizon} days cannot stand for {RenewDays}; lower 'renew_days'."
            );
    }

    internal LongPlan ToPlan(SolverOptions solver) =>
        new(
            (int)Horizon,
            RenewDays!.Value,
            Scenarios,
            DailyVolatility,
            new PlanningOptions
            {
                Method = Method,
                Gap = Gap,
                MaxRounds = MaxRounds,
                Solver = solver,
                NeedsEnergyValues = true,
            }
        );
}

/// <summary>Each stands for its number of days.</summary>
internal enum PlanSpan
{
    Week = 7,
    Month = 31,
    Year = 366,
}

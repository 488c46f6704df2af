using StorageEval.Core.Assets;
using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Planning;

/// <summary>One way in which prices may turn out. All scenarios have the same services in the same order.</summary>
internal sealed record PriceScenario(string Name, double Probability, IServiceInput[] Services);

/// <summary>
/// The steps that are planned together. Each such stretch starts and ends at the assets' initial states.
/// </summary>
internal enum Horizon
{
    Day,
    Month,
    All,
}

/// <summary>
/// Assets at one node that maximise their expected profit over a period. Capacity offers are common to all scenarios;
/// everything else is decided knowing the scenario's prices.
/// </summary>
internal sealed record PlanningProblem(
    Timeline Timeline,
    Horizon Horizon,
    StorageAsset[] Assets,
    PriceScenario[] Scenarios
)
{
    /// <summary>A problem whose prices are certain.</summary>
    public static PlanningProblem Certain(
        Timeline timeline,
        Horizon horizon,
        StorageAsset[] assets,
        params IServiceInput[] services
    ) => new(timeline, horizon, assets, [new("", 1, services)]);

    /// <summary>
    /// By asset, where the period starts if not at the initial state.
    /// The first horizon then ends as near to that state as it can.
    /// </summary>
    public double[]? StartMwh { get; init; }

    /// <summary>The first scenario's, which tell which services there are and on what terms.</summary>
    public IServiceInput[] Services => Scenarios[0].Services;

    public IReadOnlyList<StepRange> Horizons() =>
        Horizon switch
        {
            Horizon.Day => Timeline.Days(),
            Horizon.Month => Timeline.Months(),
            _ => [new(Timeline.LocalStartOf(0).Date, 0, Timeline.Count)],
        };

    /// <summary>Changes each service in every scenario; null drops it.</summary>
    public PlanningProblem WithServices(Func<IServiceInput, IServiceInput?> change)
    {
        return this with { Scenarios = Array.ConvertAll(Scenarios, Changed) };

        PriceScenario Changed(PriceScenario scenario) =>
            scenario with
            {
                Services = [.. scenario.Services.Select(change).OfType<IServiceInput>()],
            };
    }

    /// <summary>
    /// The bound, or the objective where both differ from the baseline only by rounding. The assets then earn nothing,
    /// and a relative gap would compare one rounding error with another.
    /// </summary>
    public double BoundWithoutDust(double objective, double bound, double baseline)
    {
        // The solvers' rounding: money for each MWh that could be traded, and a share of the baseline.
        const double TolerancePerMwh = 1e-7;
        const double BaselineTolerance = 1e-9;
        var mwhPerStep = Assets.Sum(asset => Math.Min(asset.DischargeMw * Timeline.StepHours, asset.EnergyMwh));
        var tolerance = TolerancePerMwh * mwhPerStep * Timeline.Count + BaselineTolerance * Math.Abs(baseline);
        var earnsNothing = Math.Max(Math.Abs(objective - baseline), Math.Abs(bound - baseline)) <= tolerance;
        return earnsNothing ? objective : bound;
    }

    public MathProgram NewProgram(StepRange steps, SolverOptions options) =>
        new($"{DispatchModel.SubjectOf(Assets)}, from {steps.Date:uuuu-MM-dd}", options);

    public DispatchModel Build(MathProgram program, int scenario, StepRange steps)
    {
        var model = new DispatchModel(
            program,
            Assets,
            steps.Count,
            Timeline.StepHours,
            Scenarios[scenario].Services.Select(service => service.For(steps.First, steps.Count))
        );
        foreach (var (store, startMwh) in model.Stores.Zip(StartMwh ?? []))
        {
            if (steps.First == 0)
                program.Fix(store.StartMwh, startMwh);
            if (steps.End == Horizons()[0].End)
                program.Fix(store.EndMwh, store.NearestInReach(startMwh, store.Asset.InitialMwh, steps.End));
        }

        return model;
    }
}

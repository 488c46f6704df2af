using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Core.Records;
using StorageEval.Core.Time;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Services;

namespace StorageEval.Optimization.Planning;

/// <summary>One horizon of some scenarios, for one asset or else for all.</summary>
internal sealed record DirectCase(StepRange Steps, int[] Scenarios, int? Asset);

/// <summary>Solves each part of a problem that nothing ties to another as one model.</summary>
[StoredName("direct-plan")]
internal sealed record DirectWork(PlanningProblem Problem, PlanningOptions Options) : IWork<DirectCase, PlanningResult?>
{
    // A plan that ends further than this share of the capacity from its start could not return there.
    private const double EndStateTolerance = 1e-7;

    /// <summary>Whether the problem is arbitrage at given prices, which has solvers of its own.</summary>
    public bool IsArbitrage =>
        Problem.Services is [EnergyInput { PriceImpact: 0, Trades: true }]
        && Problem.StartMwh is null
        && !Options.NeedsEnergyValues;

    public List<DirectCase> Cases()
    {
        // Capacity offers are common to all scenarios, so they tie the scenarios together.
        int[] scenarios = [.. Enumerable.Range(0, Problem.Scenarios.Length)];
        var areScenariosJoined = Problem.Services.OfType<CapacityInput>().Any();
        int[][] scenarioGroups = areScenariosJoined ? [scenarios] : [.. scenarios.Chunk(1)];
        var areAssetsJoined = Problem.Services.Any(service => service.JoinsAssets);

        var cases = new List<DirectCase>();
        foreach (var steps in Problem.Horizons())
        {
            foreach (var group in scenarioGroups)
            {
                if (areAssetsJoined)
                    cases.Add(new DirectCase(steps, group, Asset: null));
                else
                    cases.AddRange(Problem.Assets.Select((_, asset) => new DirectCase(steps, group, asset)));
            }
        }

        return cases;
    }

    /// <summary>
    /// Null if there is no plan. The objective and bound are weighted by the scenarios' probabilities.
    /// </summary>
    public PlanningResult? Solve(DirectCase item, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var part = Part(item);
        if (IsArbitrage)
            return SolveArbitrage(part.Assets[0], Problem.Scenarios[item.Scenarios[0]], item.Steps);

        using var program = part.NewProgram(item.Steps, Options.Solver);
        program.RelativeGap = Options.Gap;
        DispatchModel[] models = [.. item.Scenarios.Select(scenario => part.Build(program, scenario, item.Steps))];
        foreach (var model in models.Skip(1))
        {
            foreach (var (first, other) in models[0].Commitments.Zip(model.Commitments))
                program.AddEqual(first.Variable, other.Variable);
        }

        double[] probabilities = [.. item.Scenarios.Select(scenario => Problem.Scenarios[scenario].Probability)];
        foreach (var (model, probability) in models.Zip(probabilities))
            model.AddToObjective(probability);
        if (program.Solve() is not { } solution)
            return null;

        // A scenario's duals carry its probability.
        var schedules = models.Zip(probabilities, (model, probability) =>
            Schedule.Of(model, new(model, solution.WithMarginalsTimes(1 / probability)))
        );
        return new([.. schedules], solution.Objective, solution.Bound);
    }

    /// <summary>The problem with only the case's assets.</summary>
    public PlanningProblem Part(DirectCase item)
    {
        if (item.Asset is not { } asset)
            return Problem;
        return Problem with { Assets = [Problem.Assets[asset]], StartMwh = Problem.StartMwh?[asset..(asset + 1)] };
    }

    private PlanningResult? SolveArbitrage(StorageAsset asset, PriceScenario scenario, StepRange steps)
    {
        var energy = (EnergyInput)scenario.Services[0];
        var prices = energy.Prices[steps.First..steps.End];
        var hours = Problem.Timeline.StepHours;
        var netMw = new double[steps.Count];
        var socMwh = new double[steps.Count];
        var problem = new ArbitrageProblem
        {
            Asset = asset,
            StepHours = hours,
            Prices = prices,
            StartMwh = asset.InitialMwh,
            EndMwh = asset.InitialMwh,
        };
        var profit = scenario.Probability * ArbitrageSolvers.For(asset, Options.Solver).Solve(problem, netMw, socMwh);
        if (Math.Abs(socMwh[^1] - asset.InitialMwh) > EndStateTolerance * asset.EnergyMwh)
            return null;

        var schedule = Schedule.Of(asset, netMw, socMwh, hours);
        schedule.Earnings[new(EnergyService.Account, 0)] = [.. netMw.Zip(prices, (mw, price) => mw * price * hours)];
        return new([schedule], profit, profit);
    }
}

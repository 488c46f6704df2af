using StorageEval.Optimization.Planning;

namespace StorageEval.Optimization.Decomposition;

/// <summary>A question to one block. Its arrays, and the reply's, follow the order of the block's links.</summary>
internal abstract record BlockRequest(int Block)
{
    public abstract BlockReply AnswerFrom(Subproblem subproblem);
}

internal abstract record BlockReply;

/// <summary>Asks which links a block has.</summary>
internal sealed record LinksRequest(int Block) : BlockRequest(Block)
{
    public override BlockReply AnswerFrom(Subproblem subproblem) => new LinksReply(subproblem.Links);
}

internal sealed record LinksReply(Link[] Links) : BlockReply;

/// <summary>Asks for the links z that maximise profit - multipliers · z - Σ penalty / 2 (z - target)².</summary>
internal sealed record ProximalRequest(int Block, double[] Targets, double[] Multipliers, double[] Penalties)
    : BlockRequest(Block)
{
    public override BlockReply AnswerFrom(Subproblem subproblem) =>
        subproblem.SolveProximal(Targets, Multipliers, Penalties);
}

internal sealed record ProximalReply(double[] Values, BendersCut Cut) : BlockReply;

/// <summary>Asks for a plan with the links fixed, within a gap of the best.</summary>
internal sealed record FixedLinksRequest(int Block, double[] Values, double Gap, bool WantsSchedule)
    : BlockRequest(Block)
{
    public override BlockReply AnswerFrom(Subproblem subproblem) =>
        subproblem.SolveWithLinksFixed(Values, Gap, WantsSchedule);
}

/// <summary>A block's answer with its links fixed.</summary>
/// <param name="Cut">An optimality cut, or a feasibility cut if even the relaxation has no plan.</param>
/// <param name="RelaxedProfit">Without the either-or rules; -∞ if that has no plan.</param>
/// <param name="Profit">Under all rules; -∞ if they leave no plan.</param>
/// <param name="Schedule">The plan, if there is one and it was asked for.</param>
internal sealed record FixedLinksReply(BendersCut Cut, double RelaxedProfit, double Profit, Schedule? Schedule)
    : BlockReply
{
    public bool IsRelaxationFeasible => !Cut.LimitsFeasibility;

    public bool HasPlan => double.IsFinite(Profit);

    public static FixedLinksReply Infeasible(BendersCut feasibilityCut) =>
        new(feasibilityCut, double.NegativeInfinity, double.NegativeInfinity, Schedule: null);
}

/// <summary>
/// Asks for a bound on profit - multipliers · z, with the links free and the either-or rules in force.
/// </summary>
internal sealed record BoundRequest(int Block, double[] Multipliers, double Gap) : BlockRequest(Block)
{
    public override BlockReply AnswerFrom(Subproblem subproblem) =>
        new BoundReply(subproblem.LagrangianBound(Multipliers, Gap));
}

internal sealed record BoundReply(double Bound) : BlockReply;

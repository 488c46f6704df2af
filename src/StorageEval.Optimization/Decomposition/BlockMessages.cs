using StorageEval.Optimization.Planning;

namespace StorageEval.Optimization.Decomposition;

/// <summary>A question to one block. Its arrays, and the reply's, follow the order of the block's links.</summary>
internal abstract record BlockRequest(int Block)
{
    public abstract BlockReply AnswerFrom(BlockModel model);
}

internal abstract record BlockReply;

/// <summary>Asks which links a block has.</summary>
internal sealed record LinksRequest(int Block) : BlockRequest(Block)
{
    public override BlockReply AnswerFrom(BlockModel model) => new LinksReply(model.Links);
}

internal sealed record LinksReply(Link[] Links) : BlockReply;

/// <summary>Asks for the links z that maximise profit - multipliers · z - Σ penalty / 2 (z - target)².</summary>
internal sealed record PullRequest(int Block, double[] Targets, double[] Multipliers, double[] Penalties)
    : BlockRequest(Block)
{
    public override BlockReply AnswerFrom(BlockModel model) => model.Pull(Targets, Multipliers, Penalties);
}

internal sealed record PullReply(double[] Values, Cut Cut) : BlockReply;

/// <summary>Asks for a plan with the links fixed, within a gap of the best.</summary>
internal sealed record HoldRequest(int Block, double[] Values, double Gap, bool WantsSchedule) : BlockRequest(Block)
{
    public override BlockReply AnswerFrom(BlockModel model) => model.Hold(Values, Gap, WantsSchedule);
}

/// <summary>Where the cut limits feasibility there is no plan. A profit of -∞ means that the either-or rules alone leave none.</summary>
internal sealed record HoldReply(Cut Cut, double RelaxedProfit, double Profit, Schedule? Schedule) : BlockReply;

/// <summary>Asks for a bound on profit - multipliers · z, with the links free and the either-or rules in force.</summary>
internal sealed record BoundRequest(int Block, double[] Multipliers, double Gap) : BlockRequest(Block)
{
    public override BlockReply AnswerFrom(BlockModel model) => new BoundReply(model.Bound(Multipliers, Gap));
}

internal sealed record BoundReply(double Bound) : BlockReply;

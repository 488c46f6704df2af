using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Supply;

namespace StorageEval.Markets.Operator;

/// <summary>A finished day.</summary>
internal sealed record DayResult
{
    /// <summary>Its markets at each node.</summary>
    public required ClearedDay[] Nodes { get; init; }

    /// <summary>The auction held on a month's first day.</summary>
    public ClearedCapacity? Capacity { get; init; }

    /// <summary>Per asset or per aggregator, as the setup asks.</summary>
    public required Dispatch[] Dispatch { get; init; }

    /// <summary>The power of the assets that charge, in each delivery step.</summary>
    public required double[] ChargingMw { get; init; }

    /// <summary>The statements of the watched assets.</summary>
    public required WatchedDay[] Watched { get; init; }

    /// <summary>By the whole fleet.</summary>
    public Earnings Earned { get; init; }

    public required ISupplyReport? Supply { get; init; }

    /// <summary>How each of the day's searches ended.</summary>
    public Convergence[] Equilibria { get; init; } = [];

    /// <inheritdoc cref="Participants.Storage.PlanSolvers.LargestGap"/>
    public double LargestPlanGap { get; init; }

    /// <summary>How many rules were tested.</summary>
    public required long AuditChecks { get; init; }

    /// <summary>The ones that were broken.</summary>
    public required string[] Violations { get; init; }
}

internal sealed record WatchedDay(AssetStatement Statement, int Node);

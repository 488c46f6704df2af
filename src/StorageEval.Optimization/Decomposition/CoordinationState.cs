using StorageEval.Core.Records;
using StorageEval.Optimization.Planning;

namespace StorageEval.Optimization.Decomposition;

/// <summary>A value for every link, and the expected profit of the blocks when held to them.</summary>
internal sealed record TriedPoint(double[] Point, double Profit);

/// <summary>A cut, and the number of master problems since it last mattered.</summary>
internal sealed record KeptCut(BendersCut Cut, int IdleFor);

/// <summary>All that one round of a decomposition hands to the next, as plain data.</summary>
internal sealed class CoordinationState : IStoredRecord
{
    public static RecordFormat StoredAs { get; } = new("decomposition", 2, RecordFormat.Unchanged);

    /// <summary>By block.</summary>
    public required List<KeptCut>[] Cuts { get; init; }

    public List<RoundRecord> Rounds { get; init; } = [];

    /// <summary>The best plan that keeps every rule.</summary>
    public TriedPoint Best { get; set; } = new([], double.NegativeInfinity);

    /// <summary>The best without the either-or rules.</summary>
    public TriedPoint BestRelaxed { get; set; } = new([], double.NegativeInfinity);

    public double Bound { get; set; } = double.PositiveInfinity;

    /// <summary>The point that solves the master problem.</summary>
    public double[] Promising { get; set; } = [];

    /// <summary>By block, what a unit of each link is worth to it according to the cuts.</summary>
    public double[][] LinkValues { get; set; } = [];

    /// <summary>How far from the best point towards the promising one the next trial goes.</summary>
    public double Stride { get; set; } = 0.5;

    public AdmmState? Admm { get; set; }

    public double ElapsedSeconds { get; set; }
}

/// <summary>The iterate of ADMM.</summary>
/// <param name="Consensus">By link.</param>
/// <param name="Multipliers">By block, for each of its links.</param>
/// <param name="Penalties">Rho, by link.</param>
/// <param name="FirstPenalties">The scale from which each rho may stray only so far.</param>
internal sealed record AdmmState(
    double[] Consensus,
    double[][] Multipliers,
    double[] Penalties,
    double[] FirstPenalties
);

namespace StorageEval.Optimization.Decomposition;

/// <summary>A proven limit on a block, in terms of its links z.</summary>
/// <param name="Constant">The cut's value where every link is zero.</param>
/// <param name="Slopes">In the order of the block's links.</param>
/// <param name="LimitsFeasibility">
/// True for a feasibility cut, 0 ≤ constant + slopes · z; false for an optimality cut, profit ≤ constant + slopes · z.
/// </param>
internal sealed record BendersCut(double Constant, double[] Slopes, bool LimitsFeasibility);

namespace StorageEval.Optimization.Programs;

/// <summary>
/// Checks a claimed optimum of a convex program against the optimality conditions, without trusting the solver.
/// </summary>
internal static class Residuals
{
    // How far a row may lie outside its bounds, in its own units: ten times stricter than HiGHS's default.
    private const double FeasibilityTolerance = 1e-8;

    // The duality gap that still counts as optimal, as a share of the objective plus the largest single gain.
    private const double RelativeGap = 1e-7;

    /// <summary>The solution with its bound, or null if it breaks a constraint or its duals leave a gap.</summary>
    public static Solution? Prove(MathProgram program, Column[] columns, double[] values, double[] duals)
    {
        if (!program.Rows.All(row => Holds(row, values)))
            return null;
        var dual = new DualBound(program, duals);
        var reached = program.Objective.At(values);
        var bound = dual.Without([], columns, values);
        var largestGain = Objective.LargestScaledGain * program.Objective.Unit(columns);
        var isOptimal = bound - reached <= RelativeGap * (Math.Abs(reached) + largestGain);
        if (!isOptimal)
            return null;

        var reducedGains = new double[values.Length];
        for (var index = 0; index < values.Length; index++)
            reducedGains[index] = dual.Gain(new(index), values);
        return new(values, duals, reducedGains, reached, Math.Max(reached, bound));
    }

    private static bool Holds(Row row, double[] values)
    {
        var level = 0.0;
        foreach (var (variable, coefficient) in row.Terms)
            level += coefficient * values[variable.Index];
        return Math.Max(row.Lower - level, level - row.Upper) <= FeasibilityTolerance * row.Unit;
    }
}

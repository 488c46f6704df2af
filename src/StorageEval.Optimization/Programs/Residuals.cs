namespace StorageEval.Optimization.Programs;

/// <summary>Checks a claimed optimum of a convex program against the optimality conditions, without trusting the solver.</summary>
internal static class Residuals
{
    private const double Feasibility = 1e-8;
    private const double RelativeGap = 1e-7;

    /// <summary>The solution with its bound, or null if it breaks a constraint or its duals leave a gap.</summary>
    public static Solution? Prove(MathProgram program, Column[] columns, double[] values, double[] duals)
    {
        if (!program.Rows.All(row => Holds(row, values)))
            return null;
        var dual = new DualBound(program, duals);
        var (reached, bound) = (program.Objective.At(values), dual.Without([], columns, values));
        if (
            !(
                bound - reached
                <= RelativeGap * (Math.Abs(reached) + Objective.LargestScaledGain * program.Objective.Unit(columns))
            )
        )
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
        return Math.Max(row.Lower - level, level - row.Upper) <= Feasibility * row.Unit;
    }
}

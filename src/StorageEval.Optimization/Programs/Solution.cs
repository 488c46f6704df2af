namespace StorageEval.Optimization.Programs;

/// <summary>
/// A program's solution. Its duals are those of the last continuous solve, in which every discrete choice was fixed.
/// </summary>
/// <param name="Values">By variable.</param>
/// <param name="Duals">By constraint.</param>
/// <param name="ReducedGains">By variable.</param>
/// <param name="Objective">The value reached.</param>
/// <param name="Bound">No solution does better than this.</param>
internal sealed record Solution(double[] Values, double[] Duals, double[] ReducedGains, double Objective, double Bound)
{
    /// <summary>Whether the search for it stopped at <see cref="SolverOptions.MostBranches"/>.</summary>
    public bool IsCutShort { get; init; }

    /// <summary>If so, the share by which it may fall short of the best; else 0.</summary>
    public double OpenGap =>
        IsCutShort && Bound > Objective ? (Bound - Objective) / Math.Max(Math.Abs(Bound), Math.Abs(Objective)) : 0;

    public double this[Variable variable] => Values[variable.Index];

    public double this[Linear expression]
    {
        get
        {
            var sum = expression.Constant;
            foreach (var term in expression.Terms)
                sum += term.Coefficient * Values[term.Variable.Index];
            return sum;
        }
    }

    public double[] this[Variable[] variables] => Array.ConvertAll(variables, variable => this[variable]);

    /// <summary>
    /// What the objective gains for each unit by which the constraint's bounds, or its right side, rise.
    /// </summary>
    public double Marginal(Constraint constraint) => Duals[constraint.Index];

    /// <summary>What the objective gains for each unit by which the variable's bounds rise.</summary>
    public double Marginal(Variable variable) => ReducedGains[variable.Index];

    public Solution WithMarginalsTimes(double factor) =>
        factor == 1
            ? this
            : this with
            {
                Duals = Array.ConvertAll(Duals, dual => dual * factor),
                ReducedGains = Array.ConvertAll(ReducedGains, gain => gain * factor),
            };
}

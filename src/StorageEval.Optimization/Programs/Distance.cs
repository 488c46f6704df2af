namespace StorageEval.Optimization.Programs;

/// <summary>Draws a variable towards a value by a linear cost.</summary>
internal static class Distance
{
    /// <summary>Subtracts |variable - target| / unit from the objective.</summary>
    public static void Subtract(MathProgram program, Variable variable, double target, double unit)
    {
        var above = program.AddVariable(0, double.PositiveInfinity, unit);
        var below = program.AddVariable(0, double.PositiveInfinity, unit);
        program.AddEqual(variable - above + below, target);
        program.Objective.Add(above + below, -1 / unit);
    }
}

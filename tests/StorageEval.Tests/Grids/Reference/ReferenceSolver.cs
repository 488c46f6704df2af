using Google.OrTools.LinearSolver;

namespace StorageEval.Tests.Grids.Reference;

/// <summary>An optimum lies between a proven bound and the value of a feasible solution.</summary>
internal readonly record struct MoneyRange(double Lower, double Upper);

/// <summary>A minimisation on OR-Tools itself, which shares nothing with the product's models.</summary>
internal sealed class ReferenceSolver(bool hasIntegers) : IDisposable
{
    /// <summary>A search that stops at its limit of nodes still gives a true range, and the same one each time.</summary>
    private const string SearchLimits = "limits/absgap = 0.001\nlimits/totalnodes = 2000\nseparating/maxroundsroot = 5";

    private readonly Solver _solver = Solver.CreateSolver(hasIntegers ? "SCIP" : "CLP");

    public Variable Continuous(double lower, double upper, double cost = 0) =>
        WithCost(_solver.MakeNumVar(lower, upper, ""), cost);

    /// <summary>Without integers, this is any share from 0 to 1.</summary>
    public Variable Binary(double cost = 0) => WithCost(_solver.MakeVar(0, 1, hasIntegers, ""), cost);

    public void Require(LinearConstraint constraint) => _solver.Add(constraint);

    public MoneyRange Minimise()
    {
        using var parameters = new MPSolverParameters();
        if (hasIntegers)
        {
            parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);
            _solver.SetSolverSpecificParametersAsString(SearchLimits);
        }

        var status = _solver.Solve(parameters);
        var isSolved = status == Solver.ResultStatus.OPTIMAL || (hasIntegers && status == Solver.ResultStatus.FEASIBLE);
        Assert.True(isSolved, $"The reference program ended as {status}.");
        var cost = _solver.Objective().Value();
        return new MoneyRange(hasIntegers ? _solver.Objective().BestBound() : cost, cost);
    }

    public void Dispose() => _solver.Dispose();

    private Variable WithCost(Variable variable, double cost)
    {
        _solver.Objective().SetCoefficient(variable, cost);
        return variable;
    }
}

using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Programs;

namespace StorageEval.Tests.Valuation;

public class QuadraticSolverTests
{
    [Fact]
    public void The_interior_point_method_agrees_with_HiGHS()
    {
        var compared = 0;
        for (var seed = 0; seed < 20; seed++)
        {
            using var program = Drawn(seed);
            using var highs = new HighsProgram(program);

            var inner = new InteriorPoint(program).TrySolve([.. program.Columns]);

            Assert.NotNull(inner);
            if (highs.TrySolve([.. program.Columns]) is not { } other)
                continue;
            Assert.Equal(other.Objective, inner.Objective, 1e-7 * other.Objective);
            compared++;
        }

        Assert.True(compared >= 10);
    }

    [Fact]
    public void Residuals_reject_an_answer_that_is_infeasible_or_not_the_best()
    {
        // The best of 4 x - x² under x ≤ 1 is 3, where the constraint's dual is 2.
        using var program = new MathProgram("parabola", new());
        var variable = program.AddVariable(0, 10, 1);
        program.AddAtMost(variable, 1);
        program.Objective.Add(variable, 4);
        program.Objective.SubtractSquare(variable, 1);

        Assert.Equal(3, Residuals.Prove(program, [.. program.Columns], [1], [2])!.Bound, 1e-12);
        Assert.Null(Residuals.Prove(program, [.. program.Columns], [2], [0]));
        Assert.Null(Residuals.Prove(program, [.. program.Columns], [0.99], [2]));
    }

    private static MathProgram Drawn(int seed)
    {
        var drawn = new DrawnProblem(seed, powerMw: Math.Pow(10, (seed % 7) - 3), days: 2);
        var problem = PlanningProblem.Certain(
            drawn.Timeline,
            Horizon.All,
            [drawn.Asset("a", 1), drawn.Asset("b", 1)],
            drawn.Services(impact: 3, lowestPrice: 0)
        );
        var program = problem.NewProgram(problem.Horizons()[0], new());
        problem.Build(program, 0, problem.Horizons()[0]).AddToObjective(weight: 1);
        return program;
    }
}

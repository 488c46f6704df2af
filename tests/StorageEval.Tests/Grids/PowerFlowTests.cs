using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.Grid.Network;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class PowerFlowTests
{
    [Fact]
    public void A_series_capacitor_that_cancels_its_line_draws_all_the_flow()
    {
        // The path through B has no net reactance, so the direct line carries nothing and only 60 MW can be imported.
        Branch[] branches =
        [
            Line(0, 1, 60),
            Line(1, 2) with
            {
                MwPerRadian = -1000,
            },
            Line(0, 2) with
            {
                MwPerRadian = 250,
            },
        ];
        var setup = Of(
            [
                [0],
                [0],
                [90],
            ],
            [Unit(150, 20), Unit(150, 45, bus: 2)],
            branches
        );

        var result = setup.Clear();

        AssertNear([60, 60, 0], result.Day.Intervals[0].FlowMw);
        Assert.Equal((60 * 20) + (30 * 45), setup.Accounts(result).ProductionCost(), 1e-6);
    }

    [Fact]
    public void A_loop_without_net_reactance_is_bad_input()
    {
        // 1/300 + 1/600 − 1/200 = 0, so any flow could circle the loop.
        Branch[] branches =
        [
            Line(0, 1) with
            {
                MwPerRadian = 300,
            },
            Line(1, 2) with
            {
                MwPerRadian = 600,
            },
            Line(0, 2) with
            {
                MwPerRadian = -200,
            },
        ];

        var error = Assert.Throws<InputException>(() =>
            Of(
                    [
                        [0],
                        [0],
                        [90],
                    ],
                    [Unit(150, 20)],
                    branches
                )
                .Clear()
        );

        Assert.Contains("reactances cancel; check the branches with a negative one: '0 to 2'", error.Message);
    }

    [Fact]
    public void An_outage_that_leaves_flows_undetermined_is_bad_input()
    {
        Branch[] branches = [Line(0, 1), Line(0, 1) with { MwPerRadian = -1000 }, Line(0, 1) with { Name = "third" }];
        var setup = Of(
            [
                [0],
                [90],
            ],
            [Unit(150, 20)],
            branches
        ) with
        {
            Rules = new GridRules { SurvivesOutages = true },
        };

        var error = Assert.Throws<InputException>(() => setup.Clear());

        Assert.Contains("not determined after the loss of branch '0 to 1'", error.Message);
    }

    [Fact]
    public void The_loss_of_a_branch_of_almost_no_reactance_is_a_contingency_too()
    {
        // The weak line carries next to nothing until the other is lost, and can then take only 30 MW.
        Branch[] branches = [Line(0, 1) with { MwPerRadian = 1e10 }, Line(0, 1, 30) with { MwPerRadian = 500 }];
        var setup = Of(
            [
                [0],
                [90],
            ],
            [Unit(150, 20), Unit(150, 45, bus: 1)],
            branches
        ) with
        {
            Rules = new GridRules { SurvivesOutages = true },
        };

        AssertNear([30, 60], setup.Clear().Day.Intervals[0].UnitMw);
    }

    [Fact]
    public void Networks_with_reactances_of_both_signs_match_an_exact_dense_solve()
    {
        // Few different values make zero pivots and singular networks common. The unit makes every entry inexact.
        const double UnitMwPerRadian = 1000.0 / 3;
        int[] susceptances = [1, 1, 2, 3, -1, -1, -2];
        var singular = 0;
        var withZeroDiagonal = 0;
        for (var seed = 0; seed < 3000; seed++)
        {
            var random = new RandomGrids(seed);
            var buses = 3 + random.Below(10);
            var links = RandomLinks(random, buses)
                .Select(link => (link.From, link.To, Value: susceptances[random.Below(7)]))
                .ToList();
            var branches = links.Select(link =>
                Line(link.From, link.To) with
                {
                    MwPerRadian = link.Value * UnitMwPerRadian,
                }
            );
            var grid = Of([.. Enumerable.Repeat(new double[1], buses)], [], [.. branches]).Grid;
            long[] injectionMw = [.. Enumerable.Range(0, buses).Select(_ => (long)random.Below(100) - 50)];

            var matrix = MatrixWithoutFirstBus(buses, links);
            var determinant = Determinant(matrix);
            if (determinant == 0)
            {
                singular++;
                Assert.Throws<InputException>(() => new PowerFlow(grid));
                continue;
            }

            if (matrix.Where((row, index) => row[index] == 0).Any())
                withZeroDiagonal++;
            var angles = new PowerFlow(grid).Angles(Array.ConvertAll(injectionMw, mw => (double)mw));
            for (var bus = 1; bus < buses; bus++)
            {
                // Cramer's rule, on rows since the matrix is symmetric.
                long[][] replaced = [.. matrix];
                replaced[bus - 1] = injectionMw[1..];
                var expected = (double)Determinant(replaced) / (double)determinant;
                Assert.Equal(expected, angles[bus] * UnitMwPerRadian, 1e-9 * (1 + Math.Abs(expected)));
            }
        }

        Assert.True(singular > 100, $"Only {singular} networks were singular.");
        Assert.True(withZeroDiagonal > 500, $"Only {withZeroDiagonal} regular networks had a zero on the diagonal.");
    }

    /// <summary>A tree, and as many links again at most.</summary>
    private static List<(int From, int To)> RandomLinks(RandomGrids random, int buses)
    {
        List<(int From, int To)> links = [.. Enumerable.Range(1, buses - 1).Select(bus => (random.Below(bus), bus))];
        for (var extra = 1 + random.Below(buses); extra > 0; extra--)
        {
            var to = 1 + random.Below(buses - 1);
            links.Add((random.Below(to), to));
        }

        return links;
    }

    private static long[][] MatrixWithoutFirstBus(int buses, List<(int From, int To, int Value)> links)
    {
        long[][] matrix = [.. Enumerable.Range(0, buses).Select(_ => new long[buses])];
        foreach (var (from, to, value) in links)
        {
            matrix[from][from] += value;
            matrix[to][to] += value;
            matrix[from][to] -= value;
            matrix[to][from] -= value;
        }

        return [.. matrix[1..].Select(row => row[1..])];
    }

    /// <summary>Bareiss's elimination, which stays in whole numbers.</summary>
    private static Int128 Determinant(long[][] matrix)
    {
        var rows = Array.ConvertAll(matrix, row => Array.ConvertAll(row, entry => (Int128)entry));
        Int128 lastPivot = 1;
        var sign = 1;
        for (var step = 0; step < rows.Length; step++)
        {
            var pivotRow = Array.FindIndex(rows, step, row => row[step] != 0);
            if (pivotRow < 0)
                return 0;
            if (pivotRow != step)
                sign = -sign;
            (rows[step], rows[pivotRow]) = (rows[pivotRow], rows[step]);

            var pivot = rows[step][step];
            foreach (var row in rows[(step + 1)..])
            {
                for (var column = step + 1; column < rows.Length; column++)
                    row[column] = ((row[column] * pivot) - (row[step] * rows[step][column])) / lastPivot;
            }

            lastPivot = pivot;
        }

        return sign * lastPivot;
    }
}

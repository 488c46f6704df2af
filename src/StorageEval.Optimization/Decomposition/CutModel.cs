using StorageEval.Core;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Decomposition;

/// <summary>
/// All that the blocks' duals have proved so far. Each block's profit lies below its cuts, so the best point under the
/// cuts (Benders' master problem) bounds the whole problem.
/// </summary>
internal sealed class CutModel(Linkage linkage, CoordinationState state, SolverOptions options)
{
    // Master problems in a row that a cut may go unused, before it is dropped to keep them small.
    private const int MostIdle = 8;
    private const double Dust = 1e-9;

    // A block's cuts share a weight of one; below this a cut counts as unused.
    private const double LeastWeight = 1e-7;

    public void Add(int block, Cut cut)
    {
        var spans = Array.ConvertAll(linkage.LinksOf[block], link => linkage.Links[link].Range.Span);
        var dust =
            Dust * (Math.Abs(cut.Constant) + cut.Slopes.Zip(spans, (slope, span) => Math.Abs(slope) * span).Sum());
        cut = WithoutDust(block, cut, dust);
        var known = state
            .Cuts[block]
            .FindIndex(kept =>
                kept.Cut.LimitsFeasibility == cut.LimitsFeasibility
                && Math.Abs(kept.Cut.Constant - cut.Constant) <= dust
                && spans
                    .Index()
                    .All(span => Math.Abs(kept.Cut.Slopes[span.Index] - cut.Slopes[span.Index]) * span.Item <= dust)
            );
        if (known < 0)
            state.Cuts[block].Add(new(cut, 0));
        else
            state.Cuts[block][known] = state.Cuts[block][known] with { IdleFor = 0 };
    }

    /// <summary>Solves the master problem, and records its bound, its point and its prices.</summary>
    public void Tighten()
    {
        using var program = NewProgram(out var links);
        program.PrefersInteriorPoint = true;
        var moneyUnit = Math.Max(
            linkage.BlockNumbers.Average(MoneyAtStake),
            0.01 * Math.Abs(state.BestRelaxed.Profit) / linkage.Blocks.Sum(block => block.Probability)
        );
        var rows = new Constraint[linkage.Blocks.Length][];
        foreach (var block in linkage.BlockNumbers)
        {
            var profit = program.AddVariable(double.NegativeInfinity, double.PositiveInfinity, moneyUnit);
            program.Objective.Add(profit, linkage.Blocks[block].Probability);
            rows[block] =
            [
                .. state
                    .Cuts[block]
                    .Select(kept =>
                        program.AddAtMost(
                            kept.Cut.LimitsFeasibility ? new Linear() : profit,
                            Limit(block, kept.Cut, links)
                        )
                    ),
            ];
        }

        var solution = Solve(program);
        (state.Bound, state.Promising) = (Math.Min(state.Bound, solution.Bound), solution[links]);
        state.LinkValues =
        [
            .. linkage.BlockNumbers.Select(block =>
                LinkValues(block, Array.ConvertAll(rows[block], solution.Marginal))
            ),
        ];
        foreach (var block in linkage.BlockNumbers)
        {
            var aged = state
                .Cuts[block]
                .Zip(rows[block], (kept, row) =>
                    kept with
                    {
                        IdleFor =
                            solution.Marginal(row) < LeastWeight * linkage.Blocks[block].Probability
                                ? kept.IdleFor + 1
                                : 0,
                    }
                );
            state.Cuts[block] = [.. aged.Where(kept => kept.Cut.LimitsFeasibility || kept.IdleFor <= MostIdle)];
        }
    }

    /// <summary>The nearest point within the known limits of feasibility.</summary>
    public double[] Repair(double[] point)
    {
        using var program = NewProgram(out var links);
        foreach (var (index, link) in links.Index())
            Distance.Subtract(program, link, point[index], linkage.Links[index].Range.Span);
        foreach (var block in linkage.BlockNumbers)
        {
            foreach (var kept in state.Cuts[block].Where(kept => kept.Cut.LimitsFeasibility))
                program.AddAtLeast(Limit(block, kept.Cut, links), 0);
        }

        // Links that the solver moved only by rounding keep their values, so that their blocks need no new solve.
        return
        [
            .. Solve(program)[links]
                .Select(
                    (value, index) =>
                        Math.Abs(value - point[index]) <= 1e-12 * linkage.Links[index].Range.Span ? point[index] : value
                ),
        ];
    }

    private static Solution Solve(MathProgram program) =>
        program.Solve()
        ?? throw new RunFailedException($"{program.Subject}: no plan keeps every block within its limits.");

    /// <summary>Slopes that are only rounding upset the solvers' scaling. The most that each could add goes into the constant, which keeps the cut valid.</summary>
    private Cut WithoutDust(int block, Cut cut, double dust)
    {
        var (constant, slopes) = (cut.Constant, cut.Slopes.ToArray());
        foreach (var (place, link) in linkage.LinksOf[block].Index())
        {
            var range = linkage.Links[link].Range;
            if (Math.Abs(slopes[place]) * (range.Upper - range.Lower) > dust)
                continue;
            (constant, slopes[place]) = (
                constant + Math.Max(slopes[place] * range.Lower, slopes[place] * range.Upper),
                0
            );
        }

        return cut with
        {
            Constant = constant,
            Slopes = slopes,
        };
    }

    private MathProgram NewProgram(out Variable[] links)
    {
        var program = new MathProgram("the coordination of the blocks", options);
        links = Array.ConvertAll(linkage.Links, link =>
            program.AddVariable(link.Range.Lower, link.Range.Upper, link.Range.Span)
        );
        return program;
    }

    private Linear Limit(int block, Cut cut, Variable[] links)
    {
        Linear limit = cut.Constant;
        foreach (var (place, link) in linkage.LinksOf[block].Index())
            limit.Add(links[link], cut.Slopes[place]);
        return limit;
    }

    private double MoneyAtStake(int block) =>
        state
            .Cuts[block]
            .Where(kept => !kept.Cut.LimitsFeasibility)
            .Average(kept =>
                kept.Cut.Slopes.Zip(linkage.LinksOf[block], (slope, link) =>
                        Math.Abs(slope) * linkage.Links[link].Range.Span
                    )
                    .Sum()
            );

    private double[] LinkValues(int block, double[] weights) =>
        [
            .. Enumerable
                .Range(0, linkage.LinksOf[block].Length)
                .Select(place =>
                    state.Cuts[block].Zip(weights, (kept, weight) => weight * kept.Cut.Slopes[place]).Sum()
                    / linkage.Blocks[block].Probability
                ),
        ];
}

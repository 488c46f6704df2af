using StorageEval.Core;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Decomposition;

/// <summary>
/// Benders' master problem: over the links z, maximise Σ probability × profit, where each block's profit is at most
/// constant + slopes · z for each of its cuts. Its optimum bounds the whole problem.
/// </summary>
internal sealed class MasterProblem(Linkage linkage, CoordinationState state, SolverOptions options)
{
    // Solves in a row that a cut may go unused, before it is dropped to keep the problem small.
    private const int MostIdle = 8;

    // Terms below this share of all the money in a cut are the rounding of the duals that gave it.
    private const double RelativeCutTolerance = 1e-9;

    // A block's cuts share a weight of one; below this a cut counts as unused.
    private const double LeastWeight = 1e-7;

    // A link that a solver moves by less than this share of its span has moved only by rounding.
    private const double MoveTolerance = 1e-12;

    // Where the links are worth almost nothing, this share of a block's profit scales the problem instead.
    private const double LeastUnitPerProfit = 0.01;

    /// <summary>Keeps a cut, or marks it as used if it is known already.</summary>
    public void AddCut(int block, BendersCut cut)
    {
        var tolerance = RelativeCutTolerance * (Math.Abs(cut.Constant) + MoneyInLinks(block, cut));
        var cleaned = WithoutTinySlopes(block, cut, tolerance);
        var kept = state.Cuts[block];
        var known = kept.FindIndex(other => AreAlike(block, other.Cut, cleaned, tolerance));
        if (known < 0)
            kept.Add(new KeptCut(cleaned, IdleFor: 0));
        else
            kept[known] = kept[known] with { IdleFor = 0 };
    }

    /// <summary>Solves it, and records its bound, its point and its prices.</summary>
    public void Solve()
    {
        using var program = NewProgram(out var links);
        program.PrefersInteriorPoint = true;
        var moneyUnit = MoneyUnit();
        var cutRows = new Constraint[linkage.Blocks.Length][];
        foreach (var block in linkage.BlockNumbers)
            cutRows[block] = AddBlock(program, block, links, moneyUnit);

        var solution = SolutionOf(program);
        state.Bound = Math.Min(state.Bound, solution.Bound);
        state.Promising = solution[links];
        state.LinkValues = new double[linkage.Blocks.Length][];
        foreach (var block in linkage.BlockNumbers)
        {
            var weights = Array.ConvertAll(cutRows[block], solution.Marginal);
            state.LinkValues[block] = LinkValues(block, weights);
            DropIdleCuts(block, weights);
        }
    }

    /// <summary>The nearest point that keeps all the feasibility cuts.</summary>
    public double[] NearestFeasible(double[] point)
    {
        using var program = NewProgram(out var links);
        foreach (var (index, link) in links.Index())
            Distance.Subtract(program, link, point[index], SpanOf(index));
        foreach (var block in linkage.BlockNumbers)
        {
            foreach (var kept in state.Cuts[block].Where(kept => kept.Cut.LimitsFeasibility))
                program.AddAtLeast(Expression(block, kept.Cut, links), 0);
        }

        // Links that the solver moved only by rounding keep their values, so that their blocks need no new solve.
        var nearest = SolutionOf(program)[links];
        for (var link = 0; link < nearest.Length; link++)
        {
            if (Math.Abs(nearest[link] - point[link]) <= MoveTolerance * SpanOf(link))
                nearest[link] = point[link];
        }

        return nearest;
    }

    private static Solution SolutionOf(MathProgram program) =>
        program.Solve()
        ?? throw new RunFailedException($"{program.Subject}: no plan keeps every block within its limits.");

    private double SpanOf(int link) => linkage.Links[link].Range.Span;

    private bool AreAlike(int block, BendersCut one, BendersCut other, double tolerance)
    {
        if (one.LimitsFeasibility != other.LimitsFeasibility || Math.Abs(one.Constant - other.Constant) > tolerance)
            return false;
        return linkage
            .LinksOf[block]
            .Select((link, place) => Math.Abs(one.Slopes[place] - other.Slopes[place]) * SpanOf(link))
            .All(difference => difference <= tolerance);
    }

    /// <summary>
    /// Slopes that are only rounding upset the solvers' scaling. The most that each could add goes into the constant,
    /// which keeps the cut valid.
    /// </summary>
    private BendersCut WithoutTinySlopes(int block, BendersCut cut, double tolerance)
    {
        var constant = cut.Constant;
        var slopes = cut.Slopes.ToArray();
        foreach (var (place, link) in linkage.LinksOf[block].Index())
        {
            var range = linkage.Links[link].Range;
            if (Math.Abs(slopes[place]) * (range.Upper - range.Lower) > tolerance)
                continue;
            constant += Math.Max(slopes[place] * range.Lower, slopes[place] * range.Upper);
            slopes[place] = 0;
        }

        return new BendersCut(constant, slopes, cut.LimitsFeasibility);
    }

    private MathProgram NewProgram(out Variable[] links)
    {
        var program = new MathProgram("the coordination of the blocks", options);
        links = Array.ConvertAll(linkage.Links, link =>
            program.AddVariable(link.Range.Lower, link.Range.Upper, link.Range.Span)
        );
        return program;
    }

    /// <summary>Adds a block's profit and its cuts, and returns the cuts' rows.</summary>
    private Constraint[] AddBlock(MathProgram program, int block, Variable[] links, double moneyUnit)
    {
        var profit = program.AddVariable(double.NegativeInfinity, double.PositiveInfinity, moneyUnit);
        program.Objective.Add(profit, linkage.Blocks[block].Probability);
        var rows = new List<Constraint>();
        foreach (var (cut, _) in state.Cuts[block])
        {
            // A feasibility cut bounds zero, where an optimality cut bounds the profit.
            var bounded = cut.LimitsFeasibility ? new Linear() : profit;
            rows.Add(program.AddAtMost(bounded, Expression(block, cut, links)));
        }

        return [.. rows];
    }

    /// <summary>Constant + slopes · z.</summary>
    private Linear Expression(int block, BendersCut cut, Variable[] links)
    {
        Linear expression = cut.Constant;
        foreach (var (place, link) in linkage.LinksOf[block].Index())
            expression.Add(links[link], cut.Slopes[place]);
        return expression;
    }

    /// <summary>The typical change in one block's profit, which scales its variable.</summary>
    private double MoneyUnit()
    {
        var inLinks = linkage.BlockNumbers.Average(MeanMoneyInLinks);
        var blockWeights = linkage.Blocks.Sum(block => block.Probability);
        return Math.Max(inLinks, LeastUnitPerProfit * Math.Abs(state.BestRelaxed.Profit) / blockWeights);
    }

    private double MeanMoneyInLinks(int block) =>
        state.Cuts[block].Where(kept => !kept.Cut.LimitsFeasibility).Average(kept => MoneyInLinks(block, kept.Cut));

    /// <summary>How much a cut can change if every link moves by its span.</summary>
    private double MoneyInLinks(int block, BendersCut cut) =>
        cut.Slopes.Zip(linkage.LinksOf[block], (slope, link) => Math.Abs(slope) * SpanOf(link)).Sum();

    /// <summary>What a unit of each link is worth to a block: its cuts' slopes, weighted by their duals.</summary>
    private double[] LinkValues(int block, double[] weights)
    {
        var values = new double[linkage.LinksOf[block].Length];
        for (var place = 0; place < values.Length; place++)
        {
            var weightedSlope = state.Cuts[block].Zip(weights, (kept, weight) => weight * kept.Cut.Slopes[place]).Sum();
            values[place] = weightedSlope / linkage.Blocks[block].Probability;
        }

        return values;
    }

    /// <summary>
    /// Ages the cuts that the last solve did not use, and drops old ones. Feasibility cuts always stay.
    /// </summary>
    private void DropIdleCuts(int block, double[] weights)
    {
        var remaining = new List<KeptCut>();
        foreach (var (kept, weight) in state.Cuts[block].Zip(weights))
        {
            var isUnused = weight < LeastWeight * linkage.Blocks[block].Probability;
            var idleFor = isUnused ? kept.IdleFor + 1 : 0;
            if (kept.Cut.LimitsFeasibility || idleFor <= MostIdle)
                remaining.Add(kept with { IdleFor = idleFor });
        }

        state.Cuts[block] = remaining;
    }
}

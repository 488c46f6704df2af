using StorageEval.Markets.Grid.Model;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Grid;

/// <summary>
/// Rounds a relaxed commitment a little at a time, solving again after each step. Switching off the slivers of large
/// units lets the relaxation bring in small ones, which plain rounding up never does.
/// </summary>
/// <param name="RoundUpFrom">The largest fraction is rounded up if it is at least this.</param>
/// <param name="DropShare">Otherwise all fractions are dropped, unless that adds more than this share of production cost.</param>
internal sealed record Dive(double RoundUpFrom, double DropShare)
{
    public const double Whole = 1e-6;

    private const double NearlyOn = 0.8;

    /// <summary>A whole commitment, or null at a dead end.</summary>
    public ProgramPoint? From(ProgramPoint relaxed, GridModel model)
    {
        var allowedRise = DropShare * Math.Abs(model.ProductionCostAt(relaxed));
        var point = (ProgramPoint?)relaxed;
        while (
            point is not null
            && model.Program.Binaries.Where(binary => point[binary] is > Whole and < 1 - Whole).ToList()
                is { Count: > 0 } open
        )
            point = Round(point, open, allowedRise, model);
        model.Program.FreeBinaries();
        return point;
    }

    private static ProgramPoint? Try(List<Variable> binaries, double value, GridModel model)
    {
        binaries.ForEach(binary => model.Program.SetBounds(binary, value, value));
        return model.SolveLinear();
    }

    private ProgramPoint? Round(ProgramPoint point, List<Variable> open, double allowedRise, GridModel model)
    {
        var largest = open.Max(binary => point[binary]);
        if (largest < RoundUpFrom)
        {
            if (Try(open, 0, model) is { } dropped && dropped.Cost - point.Cost < allowedRise)
                return dropped;
            open.ForEach(binary => model.Program.SetBounds(binary, 0, 1));
        }

        var fullest = open.FindAll(binary => point[binary] >= Math.Min(largest - Whole, NearlyOn));
        return Try(fullest, 1, model) ?? Try(fullest, 0, model);
    }
}

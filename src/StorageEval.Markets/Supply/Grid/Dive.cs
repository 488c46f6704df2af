using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>
/// Rounds a relaxed commitment a little at a time, solving again after each step. Switching off the slivers of large
/// units lets the relaxation bring in small ones, which plain rounding up never does.
/// </summary>
/// <param name="RoundUpFrom">The largest fraction is rounded up if it is at least this.</param>
/// <param name="DropShare">
/// Otherwise all fractions are dropped, unless that adds this share of the offered cost.
/// </param>
internal sealed record Dive(double RoundUpFrom, double DropShare)
{
    /// <summary>A binary this close to 0 or 1 is whole, as it is to the solver.</summary>
    public const double IntegerTolerance = 1e-6;

    /// <summary>All fractions from this up are rounded in one step, which saves solves.</summary>
    private const double NearlyOn = 0.8;

    /// <summary>A whole commitment, or null at a dead end.</summary>
    public ProgramPoint? From(ProgramPoint relaxed, GridModel model)
    {
        var allowedRise = DropShare * Math.Abs(model.OfferedCostAt(relaxed));
        var point = relaxed;
        while (point is not null)
        {
            var fractional = FractionalBinaries(point, model);
            if (fractional.Count == 0)
                break;
            point = Round(point, fractional, allowedRise, model);
        }

        model.Program.FreeBinaries();
        return point;
    }

    private static List<Variable> FractionalBinaries(ProgramPoint point, GridModel model) =>
        [.. model.Program.Binaries.Where(binary => point[binary] is > IntegerTolerance and < 1 - IntegerTolerance)];

    private static ProgramPoint? FixAndSolve(List<Variable> binaries, double value, GridModel model)
    {
        foreach (var binary in binaries)
            model.Program.Fix(binary, value);
        return model.SolveLinear();
    }

    private ProgramPoint? Round(ProgramPoint point, List<Variable> fractional, double allowedRise, GridModel model)
    {
        var largest = fractional.Max(binary => point[binary]);
        if (largest < RoundUpFrom)
        {
            var dropped = FixAndSolve(fractional, 0, model);
            if (dropped is not null && dropped.Cost - point.Cost < allowedRise)
                return dropped;
            foreach (var binary in fractional)
                model.Program.SetBounds(binary, 0, 1);
        }

        var threshold = Math.Min(largest - IntegerTolerance, NearlyOn);
        var fullest = fractional.FindAll(binary => point[binary] >= threshold);
        return FixAndSolve(fullest, 1, model) ?? FixAndSolve(fullest, 0, model);
    }
}

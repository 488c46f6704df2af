using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Retail;

/// <summary>The kinks of a bill, as variables and constraints.</summary>
/// <param name="program">Takes them.</param>
/// <param name="unitKw">A typical power, for scaling.</param>
internal sealed class Piecewise(MathProgram program, double unitKw)
{
    /// <summary>The range that the variables' own bounds allow.</summary>
    public Bounded Bound(Linear expression)
    {
        var low = expression.Constant;
        var high = expression.Constant;
        foreach (var (variable, coefficient) in expression.Terms)
        {
            if (coefficient == 0)
                continue;
            var column = program.Columns[variable.Index];
            low += coefficient * (coefficient > 0 ? column.Lower : column.Upper);
            high += coefficient * (coefficient > 0 ? column.Upper : column.Lower);
        }

        return new(expression, low, high);
    }

    /// <summary>The parts above and below zero, of which only one is ever in use.</summary>
    public (Bounded Above, Bounded Below) Split(Bounded quantity)
    {
        if (quantity.Low >= 0)
            return (quantity, 0);
        if (quantity.High <= 0)
            return (0, 0 - quantity);
        var above = program.AddVariable(0, quantity.High, unitKw);
        var below = program.AddVariable(0, -quantity.Low, unitKw);
        program.AddEqual(above - below, quantity.Value);
        program.AddExclusion(above, below);
        return (Bound(above), Bound(below));
    }

    /// <summary>
    /// A variable that is at least each of the quantities. Where it is a cost, the solver makes it their greatest.
    /// </summary>
    public Bounded Greatest(IReadOnlyList<Bounded> quantities)
    {
        var low = quantities.Max(quantity => quantity.Low);
        var candidates = quantities.Where(quantity => quantity.High > low).ToList();
        if (candidates.Count == 0)
            return low;
        var greatest = program.AddVariable(low, candidates.Max(quantity => quantity.High), unitKw);
        foreach (var quantity in candidates)
            program.AddAtLeast(greatest, quantity.Value);
        return Bound(greatest);
    }

    /// <summary>
    /// A price times the least of some quantities. As a credit that is convex; as a cost, binaries choose the least.
    /// </summary>
    public Linear PriceOfLeast(double price, IReadOnlyList<Bounded> quantities)
    {
        var lowestCeiling = quantities.MinBy(quantity => quantity.High);
        var candidates = quantities
            .Where(quantity => quantity.Low < lowestCeiling.High || quantity == lowestCeiling)
            .ToList();
        if (candidates.Count == 1 || price == 0)
            return lowestCeiling.Value * price;
        var low = candidates.Min(quantity => quantity.Low);
        var least = program.AddVariable(low, lowestCeiling.High, unitKw);
        if (price < 0)
        {
            foreach (var quantity in candidates)
                program.AddAtMost(least, quantity.Value);
            return least * price;
        }

        // least ≥ the chosen quantity; for the others, a big-M term makes the constraint slack.
        var chosen = candidates.ConvertAll(_ => program.AddBinary());
        program.AddEqual(Linear.Sum(chosen.Select(binary => (Linear)binary)), 1);
        foreach (var (quantity, isChosen) in candidates.Zip(chosen))
            program.AddAtLeast(least, quantity.Value + ((isChosen - 1) * (quantity.High - low)));
        return least * price;
    }
}

using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Retail;

/// <summary>An expression with a range that it cannot leave. Ranges size the switches, and spare those that could not change.</summary>
internal readonly record struct Bounded(Linear Value, double Low, double High)
{
    public static implicit operator Bounded(double constant) => new(constant, constant, constant);

    public static Bounded operator +(Bounded left, Bounded right) =>
        new(left.Value + right.Value, left.Low + right.Low, left.High + right.High);

    public static Bounded operator -(Bounded left, Bounded right) =>
        new(left.Value - right.Value, left.Low - right.High, left.High - right.Low);

    public Bounded Times(double positive) => new(Value * positive, Low * positive, High * positive);
}

/// <summary>The kinks of a bill, as variables and constraints.</summary>
/// <param name="program">Takes them.</param>
/// <param name="unitKw">A typical power, for scaling.</param>
internal sealed class Piecewise(MathProgram program, double unitKw)
{
    /// <summary>The range that the variables' own bounds allow.</summary>
    public Bounded Bound(Linear expression)
    {
        var (low, high) = (expression.Constant, expression.Constant);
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
        var (above, below) = (
            program.AddVariable(0, quantity.High, unitKw),
            program.AddVariable(0, -quantity.Low, unitKw)
        );
        program.AddEqual(above - below, quantity.Value);
        program.AddExclusion(above, below);
        return (Bound(above), Bound(below));
    }

    /// <summary>At least each of the quantities, and so their greatest wherever it is a cost.</summary>
    public Bounded Greatest(IReadOnlyList<Bounded> quantities)
    {
        var low = quantities.Max(quantity => quantity.Low);
        var open = quantities.Where(quantity => quantity.High > low).ToList();
        if (open.Count == 0)
            return low;
        var greatest = program.AddVariable(low, open.Max(quantity => quantity.High), unitKw);
        open.ForEach(quantity => program.AddAtLeast(greatest, quantity.Value));
        return Bound(greatest);
    }

    /// <summary>A price times the least of some quantities. As a credit that is convex; as a cost, binaries choose the least.</summary>
    public Linear PriceOfLeast(double price, IReadOnlyList<Bounded> quantities)
    {
        var surest = quantities.MinBy(quantity => quantity.High);
        var open = quantities.Where(quantity => quantity.Low < surest.High || quantity == surest).ToList();
        if (open.Count == 1 || price == 0)
            return surest.Value * price;
        var low = open.Min(quantity => quantity.Low);
        var least = program.AddVariable(low, surest.High, unitKw);
        if (price < 0)
        {
            open.ForEach(quantity => program.AddAtMost(least, quantity.Value));
            return least * price;
        }

        var chosen = open.ConvertAll(_ => program.AddBinary());
        program.AddEqual(Linear.Sum(chosen.Select(binary => (Linear)binary)), 1);
        foreach (var (quantity, isChosen) in open.Zip(chosen))
            program.AddAtLeast(least, quantity.Value + ((isChosen - 1) * (quantity.High - low)));
        return least * price;
    }
}

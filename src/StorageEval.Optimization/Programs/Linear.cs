using System.Runtime.InteropServices;

namespace StorageEval.Optimization.Programs;

/// <summary>A decision of a <see cref="MathProgram"/>.</summary>
internal readonly record struct Variable(int Index)
{
    public static Linear operator +(Variable left, Linear right) => new Linear().Add(left).Add(right);

    public static Linear operator +(Variable left, Variable right) => new Linear().Add(left).Add(right);

    public static Linear operator -(Variable left, Linear right) => new Linear().Add(left).Add(right, -1);

    public static Linear operator -(Variable left, Variable right) => new Linear().Add(left).Add(right, -1);

    public static Linear operator -(Variable variable) => new Linear().Add(variable, -1);

    public static Linear operator *(Variable variable, double factor) => new Linear().Add(variable, factor);

    public static Linear operator *(double factor, Variable variable) => variable * factor;

    public static Linear operator /(Variable variable, double divisor) => variable * (1 / divisor);
}

/// <summary>A row of a <see cref="MathProgram"/>.</summary>
internal readonly record struct Constraint(int Index);

internal readonly record struct Term(Variable Variable, double Coefficient);

/// <summary>
/// A constant plus multiples of variables.
/// Operators make a new expression; <c>Add</c> changes this one, which suits long sums.
/// </summary>
internal sealed class Linear
{
    private readonly List<Term> _terms = [];

    public double Constant { get; private set; }

    /// <summary>A variable may appear more than once.</summary>
    public ReadOnlySpan<Term> Terms => CollectionsMarshal.AsSpan(_terms);

    public bool IsZero => _terms.Count == 0 && Constant == 0;

    public static implicit operator Linear(Variable variable) => new Linear().Add(variable);

    public static implicit operator Linear(double constant) => new() { Constant = constant };

    public static Linear operator +(Linear left, Linear right) => new Linear().Add(left).Add(right);

    public static Linear operator -(Linear left, Linear right) => new Linear().Add(left).Add(right, -1);

    public static Linear operator -(Linear expression) => new Linear().Add(expression, -1);

    public static Linear operator *(Linear expression, double factor) => new Linear().Add(expression, factor);

    public static Linear operator *(double factor, Linear expression) => expression * factor;

    public static Linear operator /(Linear expression, double divisor) => expression * (1 / divisor);

    public static Linear Sum(IEnumerable<Linear> parts) => parts.Aggregate(new Linear(), (sum, part) => sum.Add(part));

    public static Linear Sum(IEnumerable<Variable> parts) =>
        parts.Aggregate(new Linear(), (sum, part) => sum.Add(part));

    public Linear Add(Variable variable, double factor = 1)
    {
        if (factor != 0)
            _terms.Add(new(variable, factor));
        return this;
    }

    public Linear Add(Linear other, double factor = 1)
    {
        foreach (var term in other.Terms)
            Add(term.Variable, term.Coefficient * factor);
        Constant += other.Constant * factor;
        return this;
    }
}

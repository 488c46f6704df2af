using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Retail;

/// <summary>
/// An expression with a range that it cannot leave. The range gives big-M constraints their size, and shows where a
/// kink lies out of reach and needs no variables.
/// </summary>
internal readonly record struct Bounded(Linear Value, double Low, double High)
{
    public static implicit operator Bounded(double constant) => new(constant, constant, constant);

    public static Bounded operator +(Bounded left, Bounded right) =>
        new(left.Value + right.Value, left.Low + right.Low, left.High + right.High);

    public static Bounded operator -(Bounded left, Bounded right) =>
        new(left.Value - right.Value, left.Low - right.High, left.High - right.Low);

    public Bounded Times(double positive) => new(Value * positive, Low * positive, High * positive);
}

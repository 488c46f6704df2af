using StorageEval.Core;

namespace StorageEval.Tests.Markets.Generated;

/// <summary>The random choices that make one scenario.</summary>
internal sealed class Dice(int seed)
{
    private readonly StableRandom _random = new(seed, "market scenario");

    public bool Chance(double share) => _random.Uniform() < share;

    public T OneOf<T>(params T[] choices) => choices[(int)(_random.Uniform() * choices.Length)];

    /// <summary>With so much chance one of the choices, and otherwise null.</summary>
    public object? Maybe(double share, params object[] choices) => Chance(share) ? OneOf(choices) : null;

    public double Between(double low, double high) => Math.Round(_random.Uniform(low, high), 2);
}

namespace StorageEval.Core.Numerics;

/// <summary>A point that passes a test and one that fails it. Either may be the greater.</summary>
internal readonly record struct Bracket(double Passing, double Failing)
{
    public double Middle => (Passing + Failing) / 2;

    public double Width => Math.Abs(Failing - Passing);
}

/// <summary>Finds where a test of one number stops passing. The ends of a bracket are never tested.</summary>
internal static class Bisection
{
    // One for each bit of a double's significand.
    private const int HalvingsOfShare = 53;

    // Leaves about 1e-15 of the bracket.
    private const int HalvingsOfRange = 50;

    /// <summary>The largest share from 0 to 1 that passes a test, which passes at 0 and fails from some on.</summary>
    public static double LastWhere(Func<double, bool> passes) =>
        Narrow(passes, new Bracket(Passing: 0, Failing: 1), HalvingsOfShare).Passing;

    /// <summary>The last point that passes a test, on the way from one that does to one that does not.</summary>
    public static double LastWhere(Func<double, bool> passes, double passing, double failing) =>
        Narrow(passes, new Bracket(passing, failing), HalvingsOfRange).Passing;

    public static Bracket Narrow(Func<double, bool> passes, Bracket bracket, int halvings)
    {
        for (var halving = 0; halving < halvings; halving++)
            bracket = Split(passes, bracket, bracket.Middle);
        return bracket;
    }

    /// <summary>Halves the bracket until it is narrow enough.</summary>
    public static Bracket NarrowUntil(Func<double, bool> passes, Bracket bracket, Func<Bracket, bool> isNarrowEnough)
    {
        while (!isNarrowEnough(bracket))
            bracket = Split(passes, bracket, bracket.Middle);
        return bracket;
    }

    /// <summary>Halves the range of logarithms, for positive ends that are orders of magnitude apart.</summary>
    public static Bracket NarrowByRatio(Func<double, bool> passes, Bracket bracket, int halvings)
    {
        for (var halving = 0; halving < halvings; halving++)
            bracket = Split(passes, bracket, Math.Sqrt(bracket.Passing * bracket.Failing));
        return bracket;
    }

    private static Bracket Split(Func<double, bool> passes, Bracket bracket, double at) =>
        passes(at) ? new Bracket(at, bracket.Failing) : new Bracket(bracket.Passing, at);
}

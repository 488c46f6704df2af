namespace StorageEval.Core.Wear;

/// <summary>How fast cells wear in a given duty. Capacity falls in a straight line with the life used.</summary>
/// <param name="LifeUsedPerYear">One over the cells' life in years.</param>
/// <param name="EndOfLifeCapacity">The share of capacity left when the life is used up.</param>
internal readonly record struct Ageing(double LifeUsedPerYear, double EndOfLifeCapacity)
{
    /// <summary>Null if the cells do not wear.</summary>
    public double? LifeYears => LifeUsedPerYear > 0 ? 1 / LifeUsedPerYear : null;

    /// <summary>The share of nameplate energy left at this age. The fade goes on past the end of life.</summary>
    public double CapacityAt(double ageYears) => Math.Max(0, 1 - (FadePerYear * ageYears));

    /// <summary>The integral of <see cref="CapacityAt"/> from new to this age.</summary>
    public double CapacityYearsTo(double ageYears) =>
        Math.Min(ageYears, 1 / FadePerYear) * (1 + CapacityAt(ageYears)) / 2;

    private double FadePerYear => (1 - EndOfLifeCapacity) * LifeUsedPerYear;
}

/// <summary>How wear from time and from cycling combine.</summary>
internal enum AgeingRule
{
    /// <summary>Life ends at the calendar life or the cycle life, whichever comes first.</summary>
    Greater,

    Sum,
}

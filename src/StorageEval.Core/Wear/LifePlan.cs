namespace StorageEval.Core.Wear;

/// <summary>A store's capacity and purchases over a project, by year from 0, as shares of its nameplate energy.</summary>
/// <param name="Ageing">How fast it wears.</param>
/// <param name="MeanCapacity">The mean capacity during each year.</param>
/// <param name="InService">The share of each year in which it runs.</param>
/// <param name="Bought">What is bought in each year, the first purchase aside.</param>
/// <param name="UnusedShare">The life left at the end, as a share of a new set's. None is credited where no life is known.</param>
internal sealed record LifePlan(
    Ageing Ageing,
    double[] MeanCapacity,
    double[] InService,
    double[] Bought,
    double UnusedShare
)
{
    // A life that ends with the project, give or take rounding, calls for no replacement.
    private const double Rounding = 1e-9;

    /// <summary>Nothing is replaced from <paramref name="unusedFromYear"/> on.</summary>
    public static LifePlan Of(Ageing ageing, Upkeep upkeep, int years, double? unusedFromYear = null)
    {
        var always = Yearly(years, _ => 1);
        if (ageing.LifeUsedPerYear == 0)
            return new LifePlan(ageing, always, always, new double[years + 1], 0);
        return upkeep switch
        {
            Upkeep.Replace => Replaced(ageing, years, Math.Min(years, unusedFromYear ?? years), always),
            Upkeep.Augment => Augmented(ageing, years, always),
            _ => Retired(ageing, years),
        };
    }

    private static LifePlan Replaced(Ageing ageing, int years, double yearsInUse, double[] always)
    {
        var lifeYears = 1 / ageing.LifeUsedPerYear;
        var lastReplacement = Math.Max(0, Math.Ceiling((yearsInUse / lifeYears) - Rounding) - 1);
        return new LifePlan(
            ageing,
            Yearly(years, year => CapacityYearsTo(year) - CapacityYearsTo(year - 1)),
            always,
            Yearly(years, year => ReplacementsBy(year) - ReplacementsBy(year - 1)),
            Math.Max(0, lastReplacement + 1 - (years / lifeYears))
        );

        double ReplacementsBy(int year) => Math.Min(lastReplacement, Math.Floor((year / lifeYears) + Rounding));

        double CapacityYearsTo(int year) =>
            (ReplacementsBy(year) * ageing.CapacityYearsTo(lifeYears))
            + ageing.CapacityYearsTo(year - (ReplacementsBy(year) * lifeYears));
    }

    private static LifePlan Augmented(Ageing ageing, int years, double[] always)
    {
        var bank = new CellBank(ageing);
        bank.Add(0, 1);
        var (meanCapacity, bought) = (new double[years + 1], new double[years + 1]);
        for (var year = 1; year <= years; year++)
        {
            meanCapacity[year] = bank.MeanCapacityIn(year);
            bought[year] = year < years ? Math.Max(0, 1 - bank.CapacityAt(year)) : 0;
            bank.Add(year, bought[year]);
        }

        return new LifePlan(ageing, meanCapacity, always, bought, bank.UnusedAt(years));
    }

    private static LifePlan Retired(Ageing ageing, int years)
    {
        var lifeYears = 1 / ageing.LifeUsedPerYear;
        return new LifePlan(
            ageing,
            Yearly(years, year =>
                ageing.CapacityYearsTo(Math.Min(year, lifeYears))
                - ageing.CapacityYearsTo(Math.Min(year - 1, lifeYears))
            ),
            Yearly(years, year => Math.Clamp(lifeYears - (year - 1), 0, 1)),
            new double[years + 1],
            Math.Max(0, 1 - (years / lifeYears))
        );
    }

    private static double[] Yearly(int years, Func<int, double> value) =>
        [0, .. Enumerable.Range(1, years).Select(value)];
}

/// <summary>What is done about worn cells.</summary>
internal enum Upkeep
{
    /// <summary>All are renewed at the end of their life.</summary>
    Replace,

    /// <summary>New cells make up the lost capacity at the end of each year, and the old ones stay.</summary>
    Augment,

    /// <summary>The store stops at the end of its life.</summary>
    Retire,
}

namespace StorageEval.Core.Finance;

/// <summary>The time value of money. Rates are fractions a year, and flows fall at the end of each year.</summary>
internal static class Discounting
{
    /// <summary>What 1 paid after this many years is worth now.</summary>
    public static double Factor(double rate, double years) => Math.Pow(1 + rate, -years);

    /// <summary>What 1 a year is worth now.</summary>
    public static double Annuity(double rate, int years) => GrowingAnnuity(rate, 0, years);

    /// <summary>What a yearly amount is worth now if it is 1 in the first year and grows from the second.</summary>
    public static double GrowingAnnuity(double rate, double growth, int years) =>
        Enumerable.Range(1, years).Sum(year => Math.Pow(1 + growth, year - 1) * Factor(rate, year));

    /// <summary>What flows are worth now; the first is at year 0.</summary>
    public static double PresentValue(double rate, IEnumerable<double> flows) =>
        flows.Select((flow, year) => flow * Factor(rate, year)).Sum();

    public static double NominalRate(double realRate, double inflation) => ((1 + realRate) * (1 + inflation)) - 1;

    public static double RealRate(double nominalRate, double inflation) => ((1 + nominalRate) / (1 + inflation)) - 1;
}

namespace StorageEval.Core.Finance;

/// <summary>A loan taken at year 0 and repaid in equal yearly payments.</summary>
internal sealed record Loan(double Amount, double Rate, int Years)
{
    public double Payment => Amount / Discounting.Annuity(Rate, Years);

    /// <summary>
    /// The most that can be borrowed if the leanest year's income must cover the payment so many times.
    /// </summary>
    public static double Capacity(IEnumerable<double> yearlyIncome, double coverage, double rate, int years) =>
        Math.Max(0, yearlyIncome.Take(years).Min()) / coverage * Discounting.Annuity(rate, years);

    public double InterestIn(int year) =>
        IsDue(year) ? Rate * Payment * Discounting.Annuity(Rate, Years - year + 1) : 0;

    public double RepaymentIn(int year) => IsDue(year) ? Payment - InterestIn(year) : 0;

    private bool IsDue(int year) => year >= 1 && year <= Years;
}

using MathNet.Numerics.Distributions;

namespace StorageEval.Studies.Microgrid;

/// <summary>The share of trials that succeed, with a 95% confidence interval.</summary>
internal readonly record struct Proportion(int Trials, double Share, double Low, double High)
{
    private static readonly double NormalQuantile = Normal.InvCDF(mean: 0, stddev: 1, p: 0.975);

    /// <summary>
    /// Wilson's interval. Outages on one day are much alike, so the trials count for only as many independent ones as
    /// the spread between days supports, and for one a day where there is no spread to go by.
    /// </summary>
    public static Proportion Of(IReadOnlyList<(int Trials, int Successes)> days)
    {
        var trials = days.Sum(day => day.Trials);
        var share = (double)days.Sum(day => day.Successes) / trials;
        var squares = days.Sum(day => Math.Pow((day.Successes - (share * day.Trials)) / trials, 2));
        var independent =
            share is 0 or 1 || days.Count == 1
                ? days.Count
                : Math.Min(trials, share * (1 - share) * (days.Count - 1) / (days.Count * squares));
        var weight = NormalQuantile * NormalQuantile / independent;
        var centre = (share + (weight / 2)) / (1 + weight);
        var half = Math.Sqrt(weight * ((share * (1 - share)) + (weight / 4))) / (1 + weight);
        return new(trials, share, Math.Clamp(centre - half, 0, share), Math.Clamp(centre + half, share, 1));
    }
}

using StorageEval.Core.Numerics;
using StorageEval.Core.Technologies;

namespace StorageEval.Core.Finance;

/// <summary>Finds what a project may cost.</summary>
internal static class BreakEven
{
    private const double MaxPricePerKwh = 1e9;

    // A share of the price, far finer than any cost is known.
    private const double PriceTolerance = 1e-9;

    /// <summary>
    /// The capital cost at which the NPV equals the target, found by moving the price of energy capacity, and that of new
    /// cells in proportion. It is negative if even a free store falls short, and null if no price is too high.
    /// </summary>
    public static double? CapitalCost(Project project, FinanceTerms terms, double targetNpv)
    {
        var free = At(project, 0);
        var surplus = Surplus(0);
        if (Surplus(MaxPricePerKwh) >= Math.Min(0, surplus))
            return null;
        if (surplus <= 0)
            return free.CapitalCost
                + (project.EnergyKwh * surplus * MaxPricePerKwh / (surplus - Surplus(MaxPricePerKwh)));

        // Tax losses, grants and loan limits bend the NPV, so the price is not simply read off a line.
        var prices = Bisection.NarrowUntil(
            pricePerKwh => Surplus(pricePerKwh) > 0,
            new Bracket(Passing: 0, Failing: MaxPricePerKwh),
            bracket => bracket.Width <= PriceTolerance * (1 + bracket.Passing)
        );
        return At(project, prices.Middle).CapitalCost;

        double Surplus(double pricePerKwh) => new Appraisal(At(project, pricePerKwh), terms).Npv - targetNpv;
    }

    private static Project At(Project project, double pricePerKwh)
    {
        var costs = project.Costs;
        var replacement =
            costs.EnergyCostPerKwh > 0 ? pricePerKwh * costs.ReplacementCostPerKwh / costs.EnergyCostPerKwh : null;
        return project with
        {
            Costs = new CostsAndLife { EnergyCostPerKwh = pricePerKwh, ReplacementCostPerKwh = replacement }.Over(
                costs
            ),
        };
    }
}

using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Valuation;

/// <summary>What meeting a utility's requests costs the owner, and the least price that secures them.</summary>
/// <param name="MeanCostPerMwh">The profit given up by meeting them all.</param>
/// <param name="MarginalCostPerMwh">That of the last MWh of each, averaged by the energy requested.</param>
/// <param name="OptimalPricePerMwh">The lowest at which the owner chooses to meet every one in full.</param>
internal sealed record DeferralPrice(double MeanCostPerMwh, double MarginalCostPerMwh, double OptimalPricePerMwh)
{
    private const int MostTrials = 60;
    private const double Tolerance = 1e-6;

    /// <summary>Null if the assets cannot meet every request at any price.</summary>
    public static async Task<DeferralPrice?> FindAsync(ValuationCase valued, PlanningContext context)
    {
        var deferral = valued.Problem.Services.OfType<DeferralService>().Single();
        var requestedMwh = deferral.RequestMw.Sum() * valued.Problem.Timeline.StepHours;
        PlanningResult full;
        try
        {
            full = await PlanAsync(deferral with { PricePerMwh = 0, CompelledShare = 1 });
        }
        catch (NoPlanException)
        {
            return null;
        }

        // Just short of the request its dual is the cost of the last MWh, and not that of one more.
        var nearlyFull = await PlanAsync(deferral with { PricePerMwh = 0, CompelledShare = 1 - 1e-5 });
        var marginalCost =
            -Expected(nearlyFull, schedule =>
                schedule.Quantity(DeferralService.Marginal, null).Zip(deferral.RequestMw, (gain, mw) => gain * mw).Sum()
            ) / requestedMwh;

        // Dinkelbach's method: each price is the one at which the last plan would be no better than meeting every
        // request.
        var price = 0.0;
        var meanCost = 0.0;
        for (var trial = 0; trial < MostTrials; trial++)
        {
            var plan = await PlanAsync(deferral with { PricePerMwh = price });
            var missingMwh =
                requestedMwh
                - Expected(plan, schedule => schedule.Quantity(DeferralService.Account, null).Sum())
                    * valued.Problem.Timeline.StepHours;
            var advantage = plan.Objective - full.Objective - price * requestedMwh;
            meanCost = trial == 0 ? Math.Max(0, advantage) / requestedMwh : meanCost;
            if (missingMwh <= Tolerance * deferral.RequestMw.Max() || advantage <= Tolerance * price * missingMwh)
                break;
            price += advantage / missingMwh;
        }

        return new(meanCost, Math.Max(0, marginalCost), price);

        double Expected(PlanningResult plan, Func<Schedule, double> value) =>
            valued
                .Problem.Scenarios.Zip(plan.Schedules, (scenario, schedule) => scenario.Probability * value(schedule))
                .Sum();

        async Task<PlanningResult> PlanAsync(DeferralService terms) =>
            (
                await Valuer.PlanAsync(
                    valued with
                    {
                        Problem = valued.Problem.WithServices(service => service is DeferralService ? terms : service),
                    },
                    context
                )
            ).Plan;
    }
}

using StorageEval.Core;

namespace StorageEval.Markets.Beliefs.Equilibrium;

/// <summary>How a search for an equilibrium ended.</summary>
internal sealed record Convergence(double Gap, int Iterations)
{
    /// <summary>Where trial clearings judge strategic owners' replies, the money that they could still gain.</summary>
    public double StrategicGain { get; init; }
}

/// <summary>
/// Finds the plans from which no group of owners gains by deviating alone, by fully corrective Frank-Wolfe: each round
/// asks the assets only for their best reply to a price, then weighs all the replies afresh.
/// </summary>
/// <param name="response">The market as the groups see it.</param>
/// <param name="stepHours">The length of each step.</param>
/// <param name="groups">Left holding their plans, as blends. A later search goes on from those.</param>
internal sealed class EquilibriumSearch(PriceResponse response, double stepHours, IReadOnlyList<OwnerGroup> groups)
{
    private const int MaxSlopeRevisions = 40;

    /// <summary>Where there is nothing to earn, a gain of this share of the turnover is rounding, and no gap.</summary>
    private const double RoundingShareOfTurnover = 1e-6;

    private readonly MarginalPricing _pricing = new(response, groups);
    private PlannedSales[] _plans = [];

    public async Task<Convergence> RunAsync(EquilibriumOptions options)
    {
        var rounds = await SearchAsync(options);
        var gap = await GapAsync();
        var isNegative = Array.ConvertAll(_pricing.MarginalPrices(_plans), prices =>
            Array.ConvertAll(prices, price => price < 0)
        );
        if (gap <= options.Gap || rounds >= options.MaxIterations || !isNegative.Any(group => group.Contains(true)))
            return new Convergence(gap, rounds);

        // At a negative price, one reply's charging and another's discharging earn by wasting energy, which their mean
        // does not: it may do nothing at all. With the directions fixed there, the problem is convex again.
        OwnerGroup[] held = [.. groups.Zip(isNegative, (group, isFixed) => group.WithDirectionsFixedIn(isFixed))];
        var second = new EquilibriumSearch(response, stepHours, held);
        rounds += await second.SearchAsync(options with { MaxIterations = options.MaxIterations - rounds });
        if (_pricing.GainOnTheWay(_plans, second._plans, stepHours) <= 0)
            return new Convergence(gap, rounds);

        foreach (var (group, better) in groups.Zip(held))
            group.AdoptPlanOf(better);
        _plans = second._plans;
        return new Convergence(await GapAsync(), rounds);
    }

    /// <summary>The finished search, as a group sees it.</summary>
    public EquilibriumView ViewOf(int group) =>
        new(groups[group].Blend(), _pricing.ClearingPrices(_plans), _pricing.MarginalPrices(_plans)[group]);

    /// <summary>Leaves the groups' blends and the plans that follow from them, and returns the rounds taken.</summary>
    private async Task<int> SearchAsync(EquilibriumOptions options)
    {
        foreach (var group in groups.Where(group => group.Replies.Count == 0))
        {
            var first = await group.ReplyToAsync(response.Prices);
            first.Weight = 1;
            group.Replies.Add(first);
        }

        var weighing = new ReplyWeighing(_pricing, stepHours, groups);
        var revisions = 0;
        var round = 1;
        for (; round < options.MaxIterations; round++)
        {
            using var span = Telemetry.StartRound(round);
            var (gap, replies) = await ChallengeAsync(MeanReplies());
            Telemetry.RecordGap(gap);
            if (gap > options.Gap)
            {
                foreach (var (group, reply) in groups.Zip(replies))
                    group.Replies.Add(reply);
            }
            else
            {
                var slopesMoved = revisions < MaxSlopeRevisions && _pricing.ReviseSlopes(MeanReplies());
                if (!slopesMoved)
                    break;
                revisions++;
            }

            weighing.Reweigh();
        }

        _plans = await Task.WhenAll(groups.Select(group => group.FollowBlendAsync()));
        return round;
    }

    /// <summary>Of what assets really do, which is not their mean reply where their problem is not convex.</summary>
    private async Task<double> GapAsync()
    {
        _pricing.AdoptTrueSlopes(_plans);
        return (await ChallengeAsync(_plans)).Gap;
    }

    private PlannedSales[] MeanReplies() => [.. groups.Select(group => group.MeanReply())];

    /// <summary>
    /// Asks each group for its best reply to its marginal prices. The duality gap is all that they would gain by those,
    /// as a share of what the plans are worth before their impact.
    /// </summary>
    private async Task<(double Gap, WeightedReply[] Replies)> ChallengeAsync(PlannedSales[] plans)
    {
        var marginal = _pricing.MarginalPrices(plans);
        var replies = await Task.WhenAll(groups.Select((group, index) => group.ReplyToAsync(marginal[index])));
        var gain = replies
            .Zip(plans, (best, plan) =>
                best.Sales.ProfitAt(best.Prices, stepHours) - plan.ProfitAt(best.Prices, stepHours)
            )
            .Sum();
        if (gain <= 0)
            return (0, replies);

        var worth = plans.Sum(plan => Math.Abs(plan.ProfitAt(response.Prices, stepHours)));
        var tradedMw = plans.Concat(replies.Select(reply => reply.Sales)).Sum(plan => plan.SoldMw.Sum(Math.Abs));
        var rounding = RoundingShareOfTurnover * stepHours * response.Prices.Max(Math.Abs) * tradedMw;
        return (gain / Math.Max(Math.Max(worth, rounding), gain), replies);
    }
}

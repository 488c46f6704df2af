namespace StorageEval.Markets.Equilibrium;

/// <summary>Works out the bids of owners who allow for price impact, taking every rival to share their forecast.</summary>
internal static class FleetEquilibrium
{
    /// <summary>The blend that each aggregator other than a price-taker would bid by.</summary>
    /// <param name="shards">The whole fleet.</param>
    /// <param name="belief">A forecast of the price without the fleet.</param>
    /// <param name="impactPerMw">The market's slope.</param>
    /// <param name="awardsMw">In real time, each shard's day-ahead awards, if it has any.</param>
    /// <param name="isRealTime">Whether plans start from the true state, or from the one expected at gate closure.</param>
    /// <param name="options">When to stop.</param>
    public static async Task<(Dictionary<string, WeightedPrices[]> Blends, Convergence Convergence)> SolveAsync(
        IReadOnlyList<Shard> shards, Outlook belief, double impactPerMw, IReadOnlyDictionary<Shard, double[]>? awardsMw, bool isRealTime, EquilibriumOptions options)
    {
        var prices = belief.Forecast!;
        if (Of(Conduct.PriceTaker).ToList() is { Count: > 0 } takers)
            prices = [.. prices.Zip((await AskAsync(takers, null)).NetMw, (price, mw) => price - (impactPerMw * mw))];

        var blocs = Of(Conduct.Strategic).GroupBy(shard => shard.Portfolio.Aggregator).Select(owner => owner.ToList())
            .Append([.. Of(Conduct.Competitive)])
            .Where(members => members.Count > 0)
            .Select(members => (Members: members, Bloc: new Bloc(blend => AskAsync(members, blend), SoldEarlierMw(members))))
            .ToList();
        var convergence = await new EquilibriumSearch(prices, impactPerMw, belief.StepHours, [.. blocs.Select(entry => entry.Bloc)]).RunAsync(options);
        var blends = blocs.SelectMany(entry => entry.Members.Select(shard => shard.Portfolio.Aggregator).Distinct().Select(name => (name, entry.Bloc.Blend())));
        return (blends.ToDictionary(), convergence);

        IEnumerable<Shard> Of(Conduct conduct) => shards.Where(shard => shard.Portfolio.Strategy.Conduct == conduct);

        async Task<Reply> AskAsync(List<Shard> members, WeightedPrices[]? blend) =>
            Reply.Sum(await Shard.AskAllAsync(members, shard => shard.Actor.ReplyAsync(new Trial(belief with { Blend = blend }, isRealTime))));

        double[]? SoldEarlierMw(List<Shard> members)
        {
            if (members[0].Portfolio.Strategy.Conduct != Conduct.Strategic)
                return null;
            var soldMw = new double[prices.Length];
            if (awardsMw is not null)
                Vectors.Hold(Vectors.Sum(members.Select(shard => awardsMw[shard])), belief.Steps).CopyTo(soldMw, 0);
            return soldMw;
        }
    }
}

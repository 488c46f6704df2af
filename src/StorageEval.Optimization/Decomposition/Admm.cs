namespace StorageEval.Optimization.Decomposition;

/// <summary>
/// Consensus ADMM (Boyd and others 2011; for storage, Vejdan 2020). Each block picks its own copy z of a link to
/// maximise profit - λ z - ρ/2 (z - p)²; then p is the mean of the copies, and λ rises by ρ (z - p).
/// </summary>
internal static class Admm
{
    // A link's first rho is this share of its marginal value, for each span that it moves.
    private const double PenaltyShare = 0.3;

    // Mixes the new copies with the old consensus, beyond the former (Boyd and others, section 3.4.3).
    private const double OverRelaxation = 1.5;

    // Residual balancing (section 3.4.1): rho changes by a factor where one residual is so many times the other.
    // It stays within a range of its first value.
    private const double Imbalance = 5;
    private const double PenaltyFactor = 1.5;
    private const double PenaltyRange = 30;

    // Residuals below this share of a link's span are rounding, and say nothing about its rho.
    private const double SettledResidual = 1e-6;

    // A kind of link that is worth nothing at rest is scaled by this share of the most valuable kind's worth.
    // "Nothing" is less than a millionth of that again.
    private const double FallbackWorthShare = 1e-3;
    private const double NegligibleWorthShare = 1e-6;

    /// <summary>
    /// Takes its prices and its scale from the blocks' marginal values at rest, so that no size of asset needs tuning.
    /// </summary>
    public static AdmmState Start(Linkage linkage, double[] point, BendersCut[] atRest)
    {
        var meanSlopes = linkage.Mean((block, place) => atRest[block].Slopes[place]);
        var multipliers = new double[linkage.Blocks.Length][];
        foreach (var block in linkage.BlockNumbers)
            multipliers[block] =
            [
                .. atRest[block].Slopes.Zip(linkage.Of(block, meanSlopes), (own, mean) => own - mean),
            ];

        var penalties = FirstPenalties(linkage, atRest);
        return new AdmmState(point, multipliers, penalties, penalties);
    }

    public static ProximalRequest Request(Linkage linkage, AdmmState state, int block) =>
        new(block, linkage.Of(block, state.Consensus), state.Multipliers[block], linkage.Of(block, state.Penalties));

    /// <summary>The next iterate from the blocks' copies of their links, and the residuals.</summary>
    public static (AdmmState Next, RoundResiduals Residuals) Advance(
        Linkage linkage,
        AdmmState state,
        double[][] copies
    )
    {
        var consensus = linkage.Mean(OverRelaxedCopy);
        var multipliers = new double[linkage.Blocks.Length][];
        foreach (var block in linkage.BlockNumbers)
        {
            multipliers[block] = [.. state.Multipliers[block]];
            foreach (var (place, link) in linkage.LinksOf[block].Index())
                multipliers[block][place] += state.Penalties[link] * (OverRelaxedCopy(block, place) - consensus[link]);
        }

        var disagreement = StandardDeviations(linkage, copies);
        double[] movement = [.. consensus.Zip(state.Consensus, (now, before) => Math.Abs(now - before))];
        var penalties = new double[linkage.Links.Length];
        for (var link = 0; link < penalties.Length; link++)
        {
            var penalty = state.Penalties[link];
            var first = state.FirstPenalties[link];
            var dualResidual = movement[link] * penalty / first;
            var factor = BalancingFactor(disagreement[link], dualResidual, linkage.Links[link].Range.Span);
            penalties[link] = Math.Clamp(penalty * factor, first / PenaltyRange, first * PenaltyRange);
        }

        var next = new AdmmState(consensus, multipliers, penalties, state.FirstPenalties);
        return (next, new RoundResiduals(linkage.Size(disagreement), linkage.Size(movement)));

        double OverRelaxedCopy(int block, int place)
        {
            var link = linkage.LinksOf[block][place];
            return OverRelaxation * copies[block][place] + (1 - OverRelaxation) * state.Consensus[link];
        }
    }

    /// <summary>
    /// Rho = share × worth / span², where worth is the money in one span, averaged over links of one kind.
    /// </summary>
    private static double[] FirstPenalties(Linkage linkage, BendersCut[] atRest)
    {
        var slopeSizes = linkage.Mean((block, place) => Math.Abs(atRest[block].Slopes[place]));
        var worthByKind = linkage
            .Links.Zip(slopeSizes, (link, slope) => (link.Key, Worth: slope * link.Range.Span))
            .GroupBy(link => link.Key, link => link.Worth)
            .ToDictionary(kind => kind.Key, kind => kind.Average());
        var mostWorth = worthByKind.Values.DefaultIfEmpty().Max();
        var fallbackWorth = mostWorth > 0 ? FallbackWorthShare * mostWorth : 1;
        return Array.ConvertAll(linkage.Links, FirstPenalty);

        double FirstPenalty(Link link)
        {
            var hasWorth = worthByKind[link.Key] > NegligibleWorthShare * fallbackWorth;
            var worth = hasWorth ? worthByKind[link.Key] : fallbackWorth;
            return PenaltyShare * worth / Math.Pow(link.Range.Span, 2);
        }
    }

    /// <summary>For each link, the standard deviation of the blocks' copies.</summary>
    private static double[] StandardDeviations(Linkage linkage, double[][] copies)
    {
        var means = linkage.Mean((block, place) => copies[block][place]);
        var variances = linkage.Mean(
            (block, place) => Math.Pow(copies[block][place] - means[linkage.LinksOf[block][place]], 2)
        );
        return Array.ConvertAll(variances, Math.Sqrt);
    }

    private static double BalancingFactor(double primalResidual, double dualResidual, double span)
    {
        if (Math.Max(primalResidual, dualResidual) < SettledResidual * span)
            return 1;
        if (primalResidual > Imbalance * dualResidual)
            return PenaltyFactor;
        if (dualResidual > Imbalance * primalResidual)
            return 1 / PenaltyFactor;
        return 1;
    }
}

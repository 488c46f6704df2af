namespace StorageEval.Optimization.Decomposition;

/// <summary>
/// Consensus ADMM (Boyd and others 2011; for storage, Vejdan 2020). Each block picks its own copy z of a link to maximise
/// profit - λ z - ρ/2 (z - p)²; then p is the mean of the copies, and λ rises by ρ (z - p).
/// </summary>
internal static class Admm
{
    // A link's first rho is this share of its marginal value, for each span that it moves.
    private const double PenaltyShare = 0.3;
    private const double OverRelaxation = 1.5;

    // Rho changes by a factor where one residual is so many times the other, but stays within a range of its first value.
    private const double Imbalance = 5;
    private const double PenaltyFactor = 1.5;
    private const double PenaltyRange = 30;

    /// <summary>Takes its prices and its scale from the blocks' marginal values at rest, so that no size of asset needs tuning.</summary>
    public static AdmmState Start(Linkage linkage, double[] point, Cut[] atRest)
    {
        var mean = linkage.Mean((block, place) => atRest[block].Slopes[place]);
        var worth = linkage
            .Mean((block, place) => Math.Abs(atRest[block].Slopes[place]))
            .Zip(linkage.Links, (slope, link) => slope * link.Range.Span)
            .ToArray();
        var typical = linkage
            .Links.Zip(worth)
            .GroupBy(pair => pair.First.Key)
            .ToDictionary(alike => alike.Key, alike => alike.Average(pair => pair.Second));

        // A kind of link that is worth nothing at rest borrows its scale from the others.
        var least = typical.Values.DefaultIfEmpty().Max() is > 0 and var most ? 1e-3 * most : 1;
        var penalties = Array.ConvertAll(linkage.Links, link =>
            PenaltyShare * (typical[link.Key] > 1e-6 * least ? typical[link.Key] : least) / Math.Pow(link.Range.Span, 2)
        );
        double[][] multipliers =
        [
            .. linkage.BlockNumbers.Select(block =>
                atRest[block].Slopes.Zip(linkage.Of(block, mean), (slope, shared) => slope - shared).ToArray()
            ),
        ];
        return new(point, multipliers, penalties, penalties);
    }

    public static PullRequest Request(Linkage linkage, AdmmState state, int block) =>
        new(block, linkage.Of(block, state.Consensus), state.Multipliers[block], linkage.Of(block, state.Penalties));

    /// <summary>The next iterate from the blocks' copies, and the residuals.</summary>
    public static (AdmmState Next, double Primal, double Dual) Advance(
        Linkage linkage,
        AdmmState state,
        double[][] copies
    )
    {
        var consensus = linkage.Mean(Relaxed);
        var mean = linkage.Mean((block, place) => copies[block][place]);
        var disagreement = Array.ConvertAll(
            linkage.Mean((block, place) => Math.Pow(copies[block][place] - mean[linkage.LinksOf[block][place]], 2)),
            Math.Sqrt
        );
        double[] movement = [.. consensus.Zip(state.Consensus, (now, before) => Math.Abs(now - before))];
        double[][] multipliers =
        [
            .. linkage.BlockNumbers.Select(block =>
                linkage
                    .LinksOf[block]
                    .Select(
                        (link, place) =>
                            state.Multipliers[block][place]
                            + state.Penalties[link] * (Relaxed(block, place) - consensus[link])
                    )
                    .ToArray()
            ),
        ];
        return (
            new(consensus, multipliers, [.. state.Penalties.Select(Adapted)], state.FirstPenalties),
            linkage.Size(disagreement),
            linkage.Size(movement)
        );

        double Relaxed(int block, int place) =>
            OverRelaxation * copies[block][place]
            + (1 - OverRelaxation) * state.Consensus[linkage.LinksOf[block][place]];

        double Adapted(double penalty, int link)
        {
            var (primal, dual, first) = (
                disagreement[link],
                movement[link] * penalty / state.FirstPenalties[link],
                state.FirstPenalties[link]
            );
            var isSettled = Math.Max(primal, dual) < 1e-6 * linkage.Links[link].Range.Span;
            var factor =
                isSettled ? 1
                : primal > Imbalance * dual ? PenaltyFactor
                : dual > Imbalance * primal ? 1 / PenaltyFactor
                : 1;
            return Math.Clamp(penalty * factor, first / PenaltyRange, first * PenaltyRange);
        }
    }
}

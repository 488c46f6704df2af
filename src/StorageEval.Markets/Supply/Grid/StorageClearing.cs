using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>A window as committed and dispatched.</summary>
/// <param name="Window">As it was dispatched.</param>
/// <param name="Commitment">Its gap is that of the dispatch, against the least that any schedule could cost.</param>
/// <param name="Dispatched">Outputs, awards and prices.</param>
internal sealed record ClearedWindow(Window Window, Commitment Commitment, Dispatched Dispatched);

/// <summary>
/// Commits and dispatches a window with storage in it. The first commitment lets a store charge and discharge at once,
/// and merges a varied fleet. Where the stores cannot do what it expected of them, it is made again.
/// </summary>
internal static class StorageClearing
{
    // A dispatch whose penalties exceed the commitment's by no more than this share and amount differs only by rounding.
    private const double PenaltyToleranceShare = 0.001;
    private const double PenaltyToleranceAmount = 1;

    /// <summary>Up to this many stores choose their directions by binary variables.</summary>
    private const int MaxStoresChoosing = 8;

    private const int MaxDirectionRounds = 3;

    /// <summary>Finer pools are slow, so they are not used to close a gap below this share.</summary>
    private const double LeastGapForFinerPools = 0.001;

    private static readonly int[] FinerPools = [150, StorePools.FinestPools];

    /// <summary>Directions are chosen to this share of production cost, since they decide what a store earns.</summary>
    public const double DirectionGap = 1e-7;

    /// <summary>An end state is met at any ordinary price, but not at that of a shortage.</summary>
    public static ClearedWindow Clear(Window window)
    {
        var yielding = window with
        {
            Storage = window.Storage with
            {
                Stores = Array.ConvertAll(window.Storage.Stores, store => EndTargets.Yielding(store, window)),
            },
        };
        var mustMove = !yielding.Storage.Stores.SequenceEqual(window.Storage.Stores);
        var cleared = TryClear(window);
        if (mustMove && cleared is not { Dispatched.Penalties: <= PenaltyToleranceAmount })
        {
            var eased = TryClear(yielding);
            if (cleared is null || eased?.Dispatched.Penalties < cleared.Dispatched.Penalties - PenaltyToleranceAmount)
                cleared = eased;
        }

        return cleared ?? throw WindowClearing.Infeasible(window);
    }

    private static ClearedWindow? TryClear(Window window)
    {
        if (CommitAndDispatch(window) is not { } first)
            return null;
        if (window.Storage.IsEmpty)
            return first;

        var (best, lowerBound) = WithDirectionsChosen(window, first);
        (best, lowerBound) = WithFinerPools(window, best, lowerBound);
        if (window.Storage.Stores.Length > 0 && AddsPenalties(best, first.Commitment))
            best = Preferred(best, CommitAroundSchedules(best), lowerBound);

        var gap = first.Commitment.Gap with { Amount = Math.Max(0, best.Dispatched.Cost - lowerBound) };
        return best with { Commitment = best.Commitment with { Gap = gap } };
    }

    private static ClearedWindow? CommitAndDispatch(Window window) => CommitAndDispatch(window, window);

    /// <summary>Dispatches a window on a commitment that is made for a variant of it, with the same stores.</summary>
    private static ClearedWindow? CommitAndDispatch(Window window, Window variant)
    {
        if (CommitmentSearch.Find(variant) is not { } commitment)
            return null;
        var guided = WindowClearing.Guided(window, commitment);
        return WindowClearing.TryDispatch(guided, commitment) is { } dispatched
            ? new ClearedWindow(guided, commitment, dispatched)
            : null;
    }

    private static ClearedWindow Cheaper(ClearedWindow best, ClearedWindow? other) =>
        other?.Dispatched.Cost < best.Dispatched.Cost ? other : best;

    private static bool AddsPenalties(ClearedWindow cleared, Commitment expected) =>
        cleared.Dispatched.Penalties > (expected.Penalties * (1 + PenaltyToleranceShare)) + PenaltyToleranceAmount;

    /// <summary>The cheaper, unless the dearer avoids penalties and is still within the gap.</summary>
    private static ClearedWindow Preferred(ClearedWindow best, ClearedWindow? other, double lowerBound)
    {
        if (other is null)
            return best;
        var cheaper = Cheaper(best, other);
        var dearer = ReferenceEquals(cheaper, best) ? other : best;
        var allowedGap = CommitmentSearch.AllowedGap(best.Window.Rules, best.Commitment.Gap.ProductionCost);
        var avoidsPenalties = dearer.Dispatched.Penalties < cheaper.Dispatched.Penalties - PenaltyToleranceAmount;
        return avoidsPenalties && dearer.Dispatched.Cost - lowerBound <= allowedGap ? dearer : cheaper;
    }

    /// <summary>Searches the directions of the stores that ran both ways: under the commitment, and if need be with it.</summary>
    private static (ClearedWindow Best, double LowerBound) WithDirectionsChosen(Window window, ClearedWindow first)
    {
        var best = first;
        var lowerBound = first.Commitment.LowerBound;
        var allowedGap = CommitmentSearch.AllowedGap(window.Rules, first.Commitment.Gap.ProductionCost);
        var commitsNothing = !window.NeedsCommitment();
        var hasMinimumPower = window.Storage.Stores.Any(store => store.Asset.HasMinimumPower);
        if (commitsNothing && !hasMinimumPower && first.Dispatched.RanBothWays.Length == 0)
            return (first, first.Dispatched.Cost);

        var isCommittedExactly = StorePools.Exact(window.Storage.Stores).Length <= StorePools.MaxExactInCommitment;
        HashSet<int> choosing = [];
        for (var round = 0; round < MaxDirectionRounds && !choosing.IsSupersetOf(best.Dispatched.RanBothWays); round++)
        {
            choosing.UnionWith(best.Dispatched.RanBothWays);
            if (choosing.Count > MaxStoresChoosing || !isCommittedExactly)
                return (Cheaper(best, WithDirectionsOfBestReplies(best)), lowerBound);
            var stores = window.Storage.Stores.Select(
                (store, index) => store with { ChoosesDirections = choosing.Contains(index) }
            );
            var withBinaries = window with { Storage = window.Storage with { Stores = [.. stores] } };

            var polished = WithBestDirections(withBinaries, best.Commitment);
            if (commitsNothing && polished is not null)
                lowerBound = Math.Max(lowerBound, polished.Commitment.LowerBound);
            best = Cheaper(best, polished);

            // Searching units and directions together is slow, and so comes last.
            var isFarFromBound = best.Dispatched.Cost - lowerBound > allowedGap;
            if (commitsNothing || !(isFarFromBound || AddsPenalties(best, first.Commitment)))
                continue;
            if (CommitAndDispatch(withBinaries) is not { } recommitted)
                continue;
            lowerBound = Math.Max(lowerBound, recommitted.Commitment.LowerBound);
            var repolished = Cheaper(recommitted, WithBestDirections(withBinaries, recommitted.Commitment));
            best = Preferred(best, repolished, lowerBound);
        }

        return (best, lowerBound);
    }

    /// <summary>Commits again with the fleet merged less, for as long as the stores' own schedules leave the gap open.</summary>
    private static (ClearedWindow Best, double LowerBound) WithFinerPools(
        Window window,
        ClearedWindow best,
        double lowerBound
    )
    {
        var gap = best.Commitment.Gap;
        var allowedGap = Math.Max(window.Rules.MipGap, LeastGapForFinerPools) * Math.Abs(gap.ProductionCost);
        if (best.Dispatched.Cost - lowerBound <= allowedGap || gap.TimedOut || !window.NeedsCommitment())
            return (best, lowerBound);

        var stores = window.Storage.Stores;
        var pools = StorePools.ForCommitment(stores).Length;
        foreach (var mostPools in FinerPools)
        {
            var finerPools = StorePools.ForCommitment(stores, mostPools).Length;
            if (finerPools <= pools || best.Dispatched.Cost - lowerBound <= allowedGap)
                continue;
            pools = finerPools;
            var finer = window with
            {
                Storage = window.Storage with { MostPools = mostPools },
                Incumbent = best.Commitment.IsOn,
            };
            if (CommitAndDispatch(window, finer) is not { } recommitted)
                break;
            lowerBound = Math.Max(lowerBound, recommitted.Commitment.LowerBound);
            best = Cheaper(best, recommitted);
        }

        return (best, lowerBound);
    }

    /// <summary>For stores too many to search together: each takes the directions that pay it best at the prices.</summary>
    private static ClearedWindow? WithDirectionsOfBestReplies(ClearedWindow cleared)
    {
        var window = cleared.Window;
        var kernel = new ArbitrageKernel();
        var stores = window.Storage.Stores.ToArray();
        foreach (
            var index in cleared.Dispatched.RanBothWays.Where(index =>
                stores[index] is { Curves: null, HasBinaries: false }
            )
        )
        {
            var store = stores[index];
            var intervals = cleared.Dispatched.Intervals.Take(store.Steps);
            double[] prices =
            [
                .. intervals.Select((interval, step) => interval.Prices[store.Bus] + BonusOf(store, step)),
            ];
            var problem = new ArbitrageProblem
            {
                Asset = store.Asset,
                StepHours = window.StepHours,
                Prices = prices,
                StartMwh = store.StartMwh,
                EndMwh = store.Frame.EndMwh,
                EndValue = store.Frame.EndValue,
                Limits = store.Frame.Limits,
            };
            var netMw = new double[prices.Length];
            kernel.Solve(problem, netMw, new double[prices.Length]);
            stores[index] = store with { GuideMw = netMw };
        }

        var guided = window with { Storage = window.Storage with { Stores = stores } };
        return WindowClearing.TryDispatch(guided, cleared.Commitment) is { } dispatched
            ? new ClearedWindow(guided, cleared.Commitment, dispatched)
            : null;

        static double BonusOf(GridStore store, int step) =>
            (store.ChargeCostAt(step) - store.DischargeCostAt(step)) / 2;
    }

    private static ClearedWindow? WithBestDirections(Window withBinaries, Commitment commitment)
    {
        var rules = withBinaries.Rules with { MipGap = Math.Min(withBinaries.Rules.MipGap, DirectionGap) };
        return CommitAndDispatch(
            withBinaries,
            WindowClearing.Committed(withBinaries with { Rules = rules }, commitment)
        );
    }

    /// <summary>Commits units around the schedules that the stores can really keep.</summary>
    private static ClearedWindow? CommitAroundSchedules(ClearedWindow cleared)
    {
        var window = cleared.Window;
        var schedules = window
            .Storage.Stores.Zip(cleared.Dispatched.Awards.Stores, BlockBook.AsSchedule)
            .SelectMany(blocks => blocks);
        var scheduled = window with { Storage = new StorageBids([.. window.Storage.Blocks, .. schedules], Stores: []) };
        if (CommitmentSearch.Find(scheduled) is not { } commitment)
            return null;
        return WindowClearing.TryDispatch(window, commitment) is { } dispatched
            ? new ClearedWindow(window, commitment, dispatched)
            : null;
    }
}

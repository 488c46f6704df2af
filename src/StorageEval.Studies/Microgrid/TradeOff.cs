using System.Collections.Immutable;
using StorageEval.Optimization.Sites.TwoParty;

namespace StorageEval.Studies.Microgrid;

/// <summary>A run of the whole period on the trade-off front.</summary>
internal sealed record FrontPoint(string Name, double Utility, double Customer);

/// <summary>
/// Builds the period's front from those of its horizons. Every point takes one solved plan from each, and so can be
/// reached.
/// </summary>
internal static class TradeOff
{
    private const int MostKept = 2000;

    public static FrontPoint[] Front(IReadOnlyList<HorizonPlans> horizons, int points, ServiceValues values)
    {
        List<Blend> blends = [new(0, 0, [])];
        foreach (var horizon in horizons)
            blends = Thinned(
                Undominated(
                    blends.SelectMany(blend => horizon.Front.Append(horizon.Chosen), (blend, plan) => blend.With(plan)),
                    blend => (blend.Utility, blend.Customer)
                )
            );

        var least = blends[0].Customer;
        var most = blends[^1].Customer;
        var between = Enumerable
            .Range(1, points - 2)
            .Select(point =>
                blends.First(blend => blend.Customer >= least + ((most - least) * ((point / (points - 1.0)) - 1e-6)))
            );
        FrontPoint[] ends =
        [
            Point("utility's best", horizons.Select(horizon => horizon.Front[0])),
            Point("customer's best", horizons.Select(horizon => horizon.Front[^1])),
        ];
        var reported = Point("reported", horizons.Select(horizon => horizon.Chosen));
        var others = Undominated(
                [reported, .. ends, .. between.Select(blend => Point("between", blend.Plans))],
                point => (point.Utility, point.Customer)
            )
            .Where(point => point.Name == "between");
        return [.. others.Concat(ends).Append(reported).OrderBy(point => point.Customer)];

        FrontPoint Point(string name, IEnumerable<HorizonPlan> plans)
        {
            var valued = values.Of([.. plans]);
            return new(name, ServiceValues.Sum(valued, Party.Utility), ServiceValues.Sum(valued, Party.Customer));
        }
    }

    /// <summary>
    /// Those that no other beats for both parties, from the utility's best. Of equals the first stays.
    /// </summary>
    private static List<T> Undominated<T>(IEnumerable<T> candidates, Func<T, (double Utility, double Customer)> valueOf)
    {
        List<T> kept = [];
        foreach (var candidate in candidates.OrderByDescending(valueOf))
        {
            if (kept.Count == 0 || valueOf(candidate).Customer > valueOf(kept[^1]).Customer)
                kept.Add(candidate);
        }

        return kept;
    }

    private static List<Blend> Thinned(List<Blend> blends) =>
        blends.Count <= MostKept
            ? blends
            :
            [
                .. Enumerable
                    .Range(0, MostKept)
                    .Select(index => blends[(int)((long)index * (blends.Count - 1) / (MostKept - 1))]),
            ];

    private sealed record Blend(double Utility, double Customer, ImmutableQueue<HorizonPlan> Plans)
    {
        public Blend With(HorizonPlan plan) =>
            new(Utility + plan.Utility, Customer + plan.Customer, Plans.Enqueue(plan));
    }
}

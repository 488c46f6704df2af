using System.Numerics;
using StorageEval.Core;
using StorageEval.Core.Records;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Valuation;

/// <summary>The profit of every subset of some services.</summary>
/// <param name="Services">Their names.</param>
/// <param name="Profits">By subset, in which bit i stands for service i.</param>
/// <param name="WorstGap">The largest proven gap among the subsets' plans.</param>
internal sealed record Combinations(IReadOnlyList<string> Services, double[] Profits, double WorstGap)
{
    private int All => Profits.Length - 1;

    public static async Task<Combinations> RunAsync(
        ValuationCase valued,
        IReadOnlyList<string> services,
        ValuationResult withAll,
        PlanningContext context
    )
    {
        var subsets = Enumerable.Range(0, (1 << services.Count) - 1).ToList();
        List<Outcome> outcomes = [];
        await foreach (
            var outcome in context.Workers.MapAsync(
                new SubsetWork(valued, [.. services]),
                subsets,
                context.Cancellation
            )
        )
        {
            outcomes.Add(outcome);
            context.Progress?.Report((double)outcomes.Count / subsets.Count);
        }

        outcomes.Add(new(withAll.Profit, withAll.Gap));
        return new(services, [.. outcomes.Select(outcome => outcome.Profit)], outcomes.Max(outcome => outcome.Gap));
    }

    public IEnumerable<string> In(int subset) => Services.Where((_, service) => Has(subset, service));

    public double Alone(int service) => Profits[1 << service] - Profits[0];

    public double AddedLast(int service) => Profits[All] - Profits[All ^ (1 << service)];

    /// <summary>
    /// What a service adds on average over all the orders in which the services could be added. These shares add up to
    /// the whole.
    /// </summary>
    public double Shapley(int service) =>
        Enumerable
            .Range(0, Profits.Length)
            .Where(subset => !Has(subset, service))
            .GroupBy(subset => BitOperations.PopCount((uint)subset))
            .Average(sameSize => sameSize.Average(subset => Profits[subset | (1 << service)] - Profits[subset]));

    private static bool Has(int subset, int service) => (subset & (1 << service)) != 0;

    private sealed record Outcome(double Profit, double Gap);

    [StoredName("service-subsets")]
    private sealed record SubsetWork(ValuationCase Valued, string[] Services) : IWork<int, Outcome>
    {
        public Outcome Solve(int item, CancellationToken cancellation)
        {
            var dropped = Services.Where((_, service) => !Has(item, service)).ToList();

            // Energy is never free, even where it may not be traded for profit.
            var problem = Valued.Problem.WithServices(service =>
                !dropped.Contains(service.Name) ? service
                : service is EnergyInput energy ? energy with { Trades = false }
                : null
            );
            var result = new Valuer().Solve(Valued with { Problem = problem }, cancellation);
            return new(result.Profit, result.Gap);
        }
    }
}

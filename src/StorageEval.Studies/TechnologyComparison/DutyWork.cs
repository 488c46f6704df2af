using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Core.Numerics;
using StorageEval.Core.Records;
using StorageEval.Optimization;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Sites;

namespace StorageEval.Studies.TechnologyComparison;

/// <summary>One store in one building.</summary>
/// <param name="Building">Where it runs.</param>
/// <param name="Asset">The store when new.</param>
/// <param name="DepthExponent">Of its wear.</param>
/// <param name="MaxCyclesPerYear">
/// The equivalent full cycles that its degradation cost is tuned to keep within; null leaves that cost as it is.
/// </param>
/// <param name="WornCapacity">The share of capacity at which it is run a second time; 1 for none.</param>
internal sealed record DutyCase(
    Building Building,
    StorageAsset Asset,
    double DepthExponent,
    double? MaxCyclesPerYear,
    double WornCapacity
);

/// <summary>Finds how a store runs when new, and what it loses by fading.</summary>
[StoredName("technology-duty")]
internal sealed record DutyWork(SiteTerms Terms, IServiceInput[] Services, double Years, SolverOptions Options)
    : IWork<DutyCase, Duty>
{
    // Halving this range of logarithms seven times brackets the cost to within 10%.
    private const double LeastWearCostPerMwh = 1;
    private const double MostWearCostPerMwh = 100_000;
    private const int Halvings = 7;

    public Duty Solve(DutyCase item, CancellationToken cancellation)
    {
        var harder = Run(item, item.Asset, cancellation);
        if (item.MaxCyclesPerYear is not { } maxCycles || harder.EquivalentFullCycles <= maxCycles)
            return WithFade(item, harder, cancellation);

        Duty? gentler = null;
        var costs = new Bracket(MostWearCostPerMwh, Failing: Math.Max(LeastWearCostPerMwh, harder.WearCostPerMwh));
        Bisection.NarrowByRatio(KeepsWithinCycles, costs, Halvings);
        if (gentler is null)
            return WithFade(item, harder, cancellation);

        // Dispatch jumps as the cost passes a price spread. Running each way for part of the time uses the life
        // exactly.
        var harderShare =
            (maxCycles - gentler.EquivalentFullCycles) / (harder.EquivalentFullCycles - gentler.EquivalentFullCycles);
        return WithFade(item, gentler, cancellation).Mixed(WithFade(item, harder, cancellation), harderShare);

        // Keeps the runs at both ends of the bracket, since each is dear to repeat.
        bool KeepsWithinCycles(double wearCostPerMwh)
        {
            var trial = Run(item, item.Asset with { WearCostPerMwh = wearCostPerMwh }, cancellation);
            var isGentle = trial.EquivalentFullCycles <= maxCycles;
            if (isGentle)
                gentler = trial;
            else
                harder = trial;
            return isGentle;
        }
    }

    private static StorageAsset Faded(StorageAsset asset, double share) =>
        asset with
        {
            EnergyMwh = share * asset.EnergyMwh,
            MinMwh = share * asset.MinMwh,
            MaxMwh = share * asset.MaxMwh,
            InitialMwh = share * asset.InitialMwh,
        };

    private Duty WithFade(DutyCase item, Duty fresh, CancellationToken cancellation)
    {
        if (item.WornCapacity >= 1)
            return fresh;
        var worn = Run(
            item,
            Faded(item.Asset, item.WornCapacity) with
            {
                WearCostPerMwh = fresh.WearCostPerMwh,
            },
            cancellation
        );
        return fresh.WithAuditOf(worn) with
        {
            FadingRevenue = (fresh.TotalRevenue - worn.TotalRevenue) / (1 - item.WornCapacity),
        };
    }

    private Duty Run(DutyCase item, StorageAsset asset, CancellationToken cancellation)
    {
        var site = new Site(Terms, item.Building.LoadKw, item.Building.PvKw);
        var operation = SiteOperation.Run(
            site,
            asset,
            window => Services.Select(service => service.For(window.First, window.Count)),
            Options,
            cancellation
        );
        var revenue = operation.MarketRevenue.Prepend(new(SiteResult.SavingAccount, operation.Site.Saving));
        return new Duty(
            asset.WearCostPerMwh,
            revenue.ToDictionary(account => account.Key, account => account.Value / Years),
            operation.DischargeMw.Sum() * Terms.Calendar.StepHours / Years,
            operation.EquivalentFullCycles(asset, item.DepthExponent, Terms.Calendar.StepHours) / Years,
            operation.Site.AuditChecks,
            [.. operation.Site.AuditViolations.Select(violation => $"{item.Building.Name}: {violation}")]
        );
    }
}

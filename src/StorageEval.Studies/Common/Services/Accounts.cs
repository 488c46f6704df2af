using StorageEval.Optimization.Services;
using StorageEval.Optimization.Sites;

namespace StorageEval.Studies.Common.Services;

/// <summary>The names under which a study reports its money, in the order of the results.</summary>
internal sealed class Accounts(ServicesSettings services, bool hasSite)
{
    /// <summary>What storage adds to the revenue of a co-located plant.</summary>
    public const string Plant = "plant";

    public IReadOnlyList<string> Revenues { get; } =
    [
        .. services.Sold.SelectMany(service =>
            service == RegulationService.Account ? [service, RegulationService.PerformanceAccount] : new[] { service }
        ),
        .. services.Plant is null ? [] : new[] { Plant },
        .. hasSite ? [SiteResult.SavingAccount] : Array.Empty<string>(),
    ];

    public bool HasPenalty { get; } = services.LocalLimit is not null;

    /// <summary>Everything but degradation, which is no payment.</summary>
    public IReadOnlyList<string> Cash => HasPenalty ? [.. Revenues, LocalLimitService.Account] : Revenues;

    /// <summary>Those whose prices a scenario can change.</summary>
    public IReadOnlyList<string> Priced =>
        [.. Revenues.Except([CapacityService.Account, DeferralService.Account, Plant, SiteResult.SavingAccount])];
}

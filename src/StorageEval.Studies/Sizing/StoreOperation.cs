using StorageEval.Core.Assets;
using StorageEval.Core.Technologies;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Retail;
using StorageEval.Optimization.Services;
using StorageEval.Optimization.Sites;
using StorageEval.Optimization.Sizing;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Auditing;

namespace StorageEval.Studies.Sizing;

/// <summary>A store's net discharge and stored energy by step, and its site's bills if it has a site.</summary>
internal sealed record SizedDispatch(double[] NetMw, double[] SocMwh, SiteResult? Bills);

/// <summary>A year of one size's operation, and the audit of the dispatch behind it.</summary>
internal sealed record OperatingYear(
    StorageSize Size,
    (string Service, double Amount)[] Revenue,
    double DischargedMwh,
    double? AvoidedTonnes,
    SizedDispatch Dispatch,
    long AuditChecks,
    string[] AuditViolations
);

/// <summary>One technology at the site and prices of one case.</summary>
internal sealed class StoreOperation
{
    private readonly TimeSeriesSizing _study;
    private readonly Technology _technology;
    private readonly Site? _site;
    private readonly double _carbonPricePerTonne;
    private readonly double[] _deficitKw;
    private readonly SiteHorizon[] _horizons;

    public StoreOperation(TimeSeriesSizing study, Technology technology, Sensitivity changes)
    {
        _study = study;
        _technology = changes.Change(technology);
        _carbonPricePerTonne = changes.CarbonPricePerTonne ?? study.CarbonPricePerTonne;
        _site = study.Site is { } site ? Scaled(site, changes.LoadScale, changes.PvScale) : null;
        var carriesCredit = _site is not null && SiteHorizons.CarriesCredit(_site);
        _horizons =
            carriesCredit && SiteHorizons.CreditNeverGains(_site!.Terms.Calendar)
                ? [new(0, study.Timeline.Count)]
                : study.Horizons;
        SplitsCredit = carriesCredit && _horizons.Length > 1;
        _deficitKw = study.Target is { } target ? Scaled(_site!, target.ServedShare, 1).NetKw() : [];
    }

    public SizingConditions Conditions =>
        new(
            _site,
            Services,
            _study.Services.OfType<CapacityInput>().SingleOrDefault()?.Terms,
            _horizons,
            _study.Timeline.StepHours,
            _study.Solver
        );

    /// <summary>Whether months that are planned apart share net-metering credit.</summary>
    public bool SplitsCredit { get; }

    public StorageAsset AssetOf(StorageSize size)
    {
        var traits = StorageTraits.OfRoundTrip(_technology.RoundTripEfficiency!.Value) with
        {
            MinSoc = _technology.MinSoc ?? 0,
            MaxSoc = _technology.MaxSoc ?? 1,
            SelfDischargePerHour = _technology.SelfDischargePerHour ?? 0,
        };
        var asset = traits.Sized(_technology.Name, size.PowerKw / 1000, size.EnergyKwh / 1000);
        var minMwh = asset.MinMwh + (size.ReserveKwh / 1000);
        return asset with { MinMwh = minMwh, InitialMwh = (minMwh + asset.MaxMwh) / 2 };
    }

    public double ReserveKwh(double powerKw) =>
        _study.Target?.ReserveKwh(AssetOf(new(powerKw, 0)), powerKw, _deficitKw) ?? 0;

    /// <summary>Settles a dispatch, with bills from the calculator, and scales it to a year.</summary>
    public OperatingYear YearOf(StorageSize size, Schedule schedule, List<PlannedBill> planned)
    {
        var netMw = schedule.NetMw(0);
        var years = _study.Years;
        var hours = _study.Timeline.StepHours;
        var bills = _site is null ? null : SiteHorizons.Settle(_site, netMw, planned);
        var avoidedTonnes = _study.Co2KgPerMwh?.Zip(netMw, (kg, mw) => kg / 1000 * mw * hours).Sum() / years;
        var revenue = schedule
            .Earnings.Where(earned => earned.Key.Name != RetailBillService.Account)
            .AggregateBy(earned => earned.Key.Name, 0.0, (sum, earned) => sum + (earned.Value.Sum() / years))
            .Select(earned => (earned.Key, earned.Value))
            .ToList();
        if (bills is not null)
            revenue.Add((SiteResult.SavingAccount, bills.Saving / years));
        if (avoidedTonnes is { } tonnes)
            revenue.Add((SizingAccounts.Carbon, tonnes * _carbonPricePerTonne));
        var problem = PlanningProblem.Certain(_study.Timeline, Horizon.All, [AssetOf(size)], _study.Services);
        var audit = new ScheduleAudit(problem, [schedule], 0).Run();
        return new(
            size,
            [.. revenue],
            schedule.Quantity(Quantities.Out, 0).Sum() * hours / years,
            avoidedTonnes,
            new(netMw, schedule.Quantity(Quantities.Soc, 0), bills),
            audit.Checks + (bills?.AuditChecks ?? 0),
            [.. audit.Violations, .. bills?.AuditViolations ?? []]
        );
    }

    private static Site Scaled(Site site, double loadScale, double pvScale) =>
        site with
        {
            LoadKw = Array.ConvertAll(site.LoadKw, kw => kw * loadScale),
            PvKw = site.PvKw?.Select(kw => kw * pvScale).ToArray(),
        };

    private IEnumerable<IService> Services(SiteHorizon horizon)
    {
        foreach (var service in _study.Services)
            yield return service.For(horizon.First, horizon.Count);
        if (_carbonPricePerTonne > 0)
            yield return new CarbonPriceService([
                .. _study
                    .Co2KgPerMwh!.Skip(horizon.First)
                    .Take(horizon.Count)
                    .Select(kg => kg / 1000 * _carbonPricePerTonne),
            ]);
    }
}

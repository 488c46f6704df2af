using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Microgrid;
using StorageEval.Optimization.Services;
using StorageEval.Optimization.Sites;
using StorageEval.Optimization.Sites.TwoParty;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Microgrid;

/// <summary>
/// What a service is worth to a party: from the project's PV alone, and what batteries and buildings add to that.
/// </summary>
internal sealed record ServiceValue(string Service, Party Party, double FromPv, double FromFlexibility)
{
    public double Amount => FromPv + FromFlexibility;

    public ServiceValue Over(double years) =>
        this with
        {
            FromPv = FromPv / years,
            FromFlexibility = FromFlexibility / years,
        };
}

/// <summary>Values a run of the whole period. Bills come from the calculator, and not from the models.</summary>
internal sealed class ServiceValues(MicrogridInput input)
{
    private static readonly (string Service, ChargeKind[] Kinds)[] Charges =
    [
        ("energy_charge", [ChargeKind.Energy, ChargeKind.Export]),
        ("demand_charge", [ChargeKind.Demand]),
        ("other_charges", [ChargeKind.Fixed, ChargeKind.Minimum, ChargeKind.Rider, ChargeKind.Tax]),
    ];

    private readonly double _years = Annualising.Years(input.Timeline);
    private readonly Bill _withoutProject = BillCalculator.Bill(
        input.Site.Terms.Calendar,
        input.Scenario.Pv is null ? input.Site.NetKw() : input.Site.LoadKw
    );

    public static double Sum(IEnumerable<ServiceValue> values, Party party) =>
        values.Where(value => value.Party == party).Sum(value => value.Amount);

    /// <param name="plans">One for each horizon, in order.</param>
    public ServiceValue[] Of(IReadOnlyList<HorizonPlan> plans)
    {
        var bills = SiteHorizons.Settle(input.Site, [.. plans.SelectMany(plan => plan.ExportMw)], []);
        List<ServiceValue> values =
        [
            .. input.Scenario.Utility is { } utility ? ForUtility(utility, Earned) : [],
            .. Charges.Select(charge => new ServiceValue(
                charge.Service,
                Party.Customer,
                charge.Kinds.Sum(kind => _withoutProject.TotalOf(kind) - bills.Without.TotalOf(kind)),
                charge.Kinds.Sum(kind => bills.Without.TotalOf(kind) - bills.With.TotalOf(kind))
            )),
            new(EventService.Account, Party.Customer, 0, Earned(EventService.Account)),
        ];
        if (input.Dispatch.Assets.Any(asset => asset.WearCostPerMwh > 0))
            values.Add(new(DispatchModel.WearAccount, input.Dispatch.Owner, 0, Earned(DispatchModel.WearAccount)));
        return [.. values];

        double Earned(string account) => plans.Sum(plan => plan.Earned.GetValueOrDefault(account));
    }

    private ServiceValue[] ForUtility(UtilitySettings utility, Func<string, double> earned)
    {
        var pv = input.Scenario.Pv;
        var pvEnergy = pv is null
            ? 0
            : input.Site.PvKw!.Zip(input.Dispatch.Utility!.Prices, (kw, price) => kw / 1000 * price).Sum()
                * input.Timeline.StepHours;
        var adders = utility.AddersPerYear(
            input.Scenario.Accounting == Accounting.Separate
                ? 1000 * input.Dispatch.Assets.Sum(asset => asset.DischargeMw)
                : 0
        );
        return
        [
            new(
                CapacityService.Account,
                Party.Utility,
                _years * utility.PvCapacityPerYear(pv?.RatingKw ?? 0),
                earned(CapacityService.Account) + (_years * adders.Capacity)
            ),
            new("arbitrage", Party.Utility, pvEnergy, earned(EnergyService.Account)),
            new(
                UtilityTerms.AncillaryAccount,
                Party.Utility,
                0,
                earned(UtilityTerms.AncillaryAccount) + (_years * adders.Ancillary)
            ),
        ];
    }
}

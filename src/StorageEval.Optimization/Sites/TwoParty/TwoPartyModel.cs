using StorageEval.Core;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Microgrid;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Programs;
using StorageEval.Optimization.Retail;

namespace StorageEval.Optimization.Sites.TwoParty;

/// <summary>One horizon of a microgrid, with the utility's and the customer's values kept apart.</summary>
internal sealed class TwoPartyModel : IDisposable
{
    // The other party's weight, which settles ties and little else.
    private const double TieWeight = 1e-5;

    // For whole numbers and either-or rules, as a share of the objective.
    private const double DiscreteGap = 1e-5;

    private readonly DispatchModel _model;
    private readonly RetailBillService _bill;
    private readonly Linear _utility;
    private readonly Linear _customer;
    private readonly Constraint? _customersFloor;
    private (DispatchPlan Plan, double CustomerWeight)? _latest;

    public TwoPartyModel(MicrogridDispatch grid, SiteHorizon horizon)
    {
        var buildings = new BuildingService(grid.Buildings, horizon.First);
        _bill = SiteHorizons.BillOf(grid.Site, horizon);
        List<IService> services =
        [
            buildings,
            new CurtailmentService(grid, horizon.First),
            .. grid.Utility?.For(horizon.First, horizon.Count) ?? [],
            _bill,
        ];
        if (grid.Events is { } events)
            services.Add(
                new EventService(
                    events,
                    horizon.First,
                    buildings,
                    grid.Site.Terms.StorageExports ? null : Array.ConvertAll(grid.Site.NetKw(), kw => kw / 1000)
                )
            );
        _model = new DispatchModel(
            grid.Assets,
            horizon.Count,
            grid.Site.Terms.Calendar.StepHours,
            services,
            grid.Solver
        );
        _model.Program.StartsWarm = true;
        _model.Program.RelativeGap = DiscreteGap;
        _utility = _model.Ledger.Sum(IsUtilitys);
        _customer = _model.Ledger.Sum(account => !IsUtilitys(account)).Add(_model.Preference);
        if (grid.FrontPoints > 2)
            _customersFloor = _model.Program.AddRange(double.NegativeInfinity, _customer, double.PositiveInfinity);

        bool IsUtilitys(string account) =>
            UtilityTerms.Earns(account) || (account == DispatchModel.WearAccount && grid.Owner == Party.Utility);
    }

    /// <summary>A difference in the customer's value that is too small to trade.</summary>
    public static double NegligibleValue(HorizonPlan plan) => 1e-6 * (1 + Math.Abs(plan.Customer));

    public HorizonPlan Best(DispatchAim aim) =>
        Maximise(aim == DispatchAim.Customer ? TieWeight : 1, aim == DispatchAim.Utility ? TieWeight : 1);

    /// <summary>The floor stays for later solves.</summary>
    public HorizonPlan BestForUtility(double leastForCustomer)
    {
        _model.Program.SetBounds(_customersFloor!.Value, leastForCustomer, double.PositiveInfinity);
        return Best(DispatchAim.Utility);
    }

    public (Schedule Schedule, PlannedBill[] Bills) LatestInDetail()
    {
        var (plan, customerWeight) = _latest!.Value;
        return (Schedule.Of(_model, plan), SiteHorizons.Planned(_bill, plan.Solution, customerWeight));
    }

    public void Dispose() => _model.Dispose();

    private HorizonPlan Maximise(double utilityWeight, double customerWeight)
    {
        var program = _model.Program;
        program.Objective.Clear();
        program.Objective.Add(_utility, utilityWeight);
        program.Objective.Add(_customer, customerWeight);
        var solution = program.Solve()
            ?? throw new RunFailedException($"{program.Subject}: no plan stays within its power and energy limits.");
        var plan = new DispatchPlan(_model, solution);
        _latest = (plan, customerWeight);
        var earned = plan
            .Earnings.AggregateBy(earning => earning.Account, 0.0, (sum, earning) => sum + earning.Amount)
            .ToDictionary();
        return new(plan.Solution[_utility], plan.Solution[_customer], earned, plan.ExportMw());
    }
}

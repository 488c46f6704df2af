using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Core.Records;
using StorageEval.Optimization.Microgrid;
using StorageEval.Optimization.Planning;

namespace StorageEval.Optimization.Sites.TwoParty;

/// <summary>One way to run a horizon.</summary>
/// <param name="Utility">The utility's value as the model has it, up to a constant.</param>
/// <param name="Customer">The customer's, likewise.</param>
/// <param name="Earned">By account.</param>
/// <param name="ExportMw">By step: what batteries and buildings take off the site's load, less curtailed PV.</param>
internal sealed record HorizonPlan(
    double Utility,
    double Customer,
    Dictionary<string, double> Earned,
    double[] ExportMw
);

/// <summary>The ways to run a horizon that were found.</summary>
/// <param name="Front">From the utility's best to the customer's best; empty without a utility.</param>
/// <param name="Chosen">The plan that is reported.</param>
/// <param name="Schedule">That plan, step by step.</param>
/// <param name="Bills">That plan's bills, as the model has them.</param>
internal sealed record HorizonPlans(HorizonPlan[] Front, HorizonPlan Chosen, Schedule Schedule, PlannedBill[] Bills);

/// <summary>A microgrid with the grid present. Each horizon is a case of its own.</summary>
[StoredName("microgrid-dispatch")]
internal sealed record MicrogridDispatch(Site Site, StorageAsset[] Assets, FlexibleBuilding[] Buildings)
    : IWork<SiteHorizon, HorizonPlans>
{
    public UtilityTerms? Utility { get; init; }

    public EventProgramme? Events { get; init; }

    /// <summary>False for PV that is there already: what curtailing it gains is no benefit of the project.</summary>
    public bool OwnsPv { get; init; }

    /// <summary>Who bears the batteries' wear.</summary>
    public Party Owner { get; init; }

    public DispatchAim Aim { get; init; }

    public int FrontPoints { get; init; }

    public SolverOptions Solver { get; init; } = new();

    public HorizonPlans Solve(SiteHorizon item, CancellationToken cancellation)
    {
        using var model = new TwoPartyModel(this, item);
        var chosen = model.Best(Aim);
        var (schedule, bills) = model.LatestInDetail();
        if (Utility is null)
            return new([], chosen, schedule, bills);

        var customerBest = Aim == DispatchAim.Customer ? chosen : model.Best(DispatchAim.Customer);
        var utilityBest = Aim == DispatchAim.Utility ? chosen : model.Best(DispatchAim.Utility);
        List<HorizonPlan> front = [utilityBest];
        var customerRange = customerBest.Customer - utilityBest.Customer;
        var partiesDisagree = customerRange > TwoPartyModel.NegligibleValue(customerBest);
        for (var point = 1; partiesDisagree && point < FrontPoints - 1; point++)
        {
            cancellation.ThrowIfCancellationRequested();
            var leastForCustomer = utilityBest.Customer + (customerRange * point / (FrontPoints - 1));
            front.Add(model.BestForUtility(leastForCustomer));
        }

        return new([.. front, customerBest], chosen, schedule, bills);
    }
}

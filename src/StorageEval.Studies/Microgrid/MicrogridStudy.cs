using StorageEval.Core.Time;
using StorageEval.Core.Wear;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Sites;
using StorageEval.Optimization.Sites.TwoParty;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Microgrid;

/// <summary>All that a microgrid study finds.</summary>
/// <param name="Schedule">The reported dispatch.</param>
/// <param name="Bills">Its bills.</param>
/// <param name="Values">By service, over the period.</param>
/// <param name="Front">Empty without a utility.</param>
/// <param name="PresentValues">Null without costs.</param>
/// <param name="Survival">By kind of outage.</param>
internal sealed record MicrogridResult(
    Schedule Schedule,
    SiteResult Bills,
    ServiceValue[] Values,
    FrontPoint[] Front,
    PresentValues? PresentValues,
    List<SurvivalRow> Survival
);

/// <summary>
/// Batteries, PV and flexible buildings that serve a utility and a customer, and carry the site through outages.
/// </summary>
internal sealed class MicrogridStudy(MicrogridInput input) : IStudy
{
    private const double ShareOfTimeInDispatch = 0.8;

    public string Description =>
        $"microgrid: {input.Dispatch.Assets.Length} battery(s) and {input.Dispatch.Buildings.Length} flexible "
        + $"building(s), {input.Timeline.Days().Count:N0} day(s) in steps of {Steps.Format(input.Timeline.Step)}";

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        var horizons = SiteHorizons.Of(input.Site.Terms.Calendar);
        var schedule = new Schedule(input.Timeline.Count);
        List<HorizonPlans> solved = [];
        await foreach (var plans in context.Cluster.MapAsync(input.Dispatch, horizons, context.Cancellation))
        {
            schedule.Place(plans.Schedule, horizons[solved.Count].First);
            solved.Add(plans);
            context.Progress.Report(ShareOfTimeInDispatch * solved.Count / horizons.Length);
        }

        var valuer = new ServiceValues(input);
        var values = Reported(solved, valuer);
        var result = new MicrogridResult(
            schedule,
            SiteHorizons.Settle(
                input.Site,
                [.. solved.SelectMany(plans => plans.Chosen.ExportMw)],
                solved.SelectMany(plans => plans.Bills)
            ),
            values,
            input.Scenario.Utility is null ? [] : TradeOff.Front(solved, input.Dispatch.FrontPoints, valuer),
            input.Scenario.PresentValue is { } settings ? Discounted(settings, values, schedule) : null,
            await new Survivability(input, schedule).RunAsync(context, share =>
                context.Progress.Report(double.Lerp(ShareOfTimeInDispatch, 1, share))
            )
        );
        MicrogridTables.Write(context.Tables, input, result);
        return new MicrogridReport(input, result).ToOutcome(context.Tables);
    }

    private ServiceValue[] Reported(List<HorizonPlans> solved, ServiceValues valuer)
    {
        var chosen = valuer.Of(solved.ConvertAll(plans => plans.Chosen));
        return input.Scenario.Accounting == Accounting.Shared
            ? chosen
            :
            [
                .. valuer
                    .Of(solved.ConvertAll(plans => plans.Front[0]))
                    .Zip(chosen, (utilitys, customers) => utilitys.Party == Party.Utility ? utilitys : customers),
            ];
    }

    private PresentValues Discounted(PresentValueSettings settings, ServiceValue[] values, Schedule schedule)
    {
        // The cost of degradation only steers dispatch here, since lives and replacements stand for it.
        var years = Annualising.Years(input.Timeline);
        var yearly = values
            .Where(value => value.Service != DispatchModel.WearAccount)
            .Select(value => value.Over(years));
        var utilityPays = input.Scenario is { Utility: not null, Accounting: Accounting.Shared };
        return new(
            settings,
            yearly,
            [.. input.Equipment.Select(item => item.Store is { } store ? InUse(item, store) : item)],
            input.Dispatch.Owner,
            utilityPays
        );

        Equipment InUse(Equipment battery, int store)
        {
            var asset = input.Dispatch.Assets[store];
            var cycles = new Rainflow(battery.Project.Costs.DepthExponent);
            foreach (var socMwh in schedule.Quantity(Quantities.Soc, store).Prepend(asset.InitialMwh))
                cycles.Add(socMwh / asset.EnergyMwh);
            var dischargedMwh = schedule.Quantity(Quantities.Out, store).Sum() * input.Timeline.StepHours;
            return battery with
            {
                Project = battery.Project with
                {
                    DischargedMwh = dischargedMwh / years,
                    EquivalentFullCycles = cycles.EquivalentFullCycles / years,
                },
            };
        }
    }
}

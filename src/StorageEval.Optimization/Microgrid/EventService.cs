using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Microgrid;

/// <summary>A step at which a demand-response event may start, and what being ready for it pays.</summary>
internal readonly record struct EventStart(int Step, double PaymentPerMw);

/// <summary>A demand-response programme over a whole period. No event crosses midnight.</summary>
internal sealed record EventProgramme(EventStart[] Starts, int EventSteps, int NoticeSteps);

/// <summary>
/// Pays for the further power that each store and building could keep up through an event, having charged during the
/// notice. Power and energy that are promised to another service do not count.
/// </summary>
/// <param name="programme">The events.</param>
/// <param name="first">The step of the period at which the model begins.</param>
/// <param name="buildings">The model's buildings.</param>
/// <param name="mostMw">By step of the period, the load that the response cannot exceed; null if it may export.</param>
internal sealed class EventService(EventProgramme programme, int first, BuildingService buildings, double[]? mostMw)
    : IService
{
    public const string Account = "demand_response";

    public void Complete(DispatchModel model)
    {
        Responder[] responders =
        [
            .. model.Stores.Select(store => Of(store, model.StepHours)),
            .. buildings.Models.Select(building => Of(building, model.StepHours)),
        ];
        foreach (var start in programme.Starts.Where(start => start.Step >= first && start.Step < first + model.Steps))
        {
            var opening = start.Step - first;
            var responseMw = Linear.Sum(responders.Select(responder => AddResponse(model, responder, opening)));
            model.Ledger.Add(Account, opening, responseMw * start.PaymentPerMw);
            if (mostMw is null)
                continue;
            for (var step = opening; step < opening + programme.EventSteps; step++)
                model.Program.AddAtMost(responseMw + model.ExportMw(step), Math.Max(0, mostMw[first + step]));
        }
    }

    /// <summary>
    /// The power that a store or building could keep up through an event that starts at <paramref name="opening"/>.
    /// </summary>
    private Variable AddResponse(DispatchModel model, Responder responder, int opening)
    {
        var program = model.Program;
        var responseMw = program.AddVariable(0, double.PositiveInfinity, responder.UnitMw);

        // The energy that it could hold as the event starts, by charging from the notice on.
        var readyMwh = program.AddVariable(
            double.NegativeInfinity,
            responder.CeilingMwh(opening),
            responder.UnitMw * model.StepHours
        );
        var notice = Math.Max(0, opening - programme.NoticeSteps);
        var rechargeMwh = Enumerable.Range(notice, opening - notice).Sum(responder.RechargeMwh);
        program.AddAtMost(readyMwh, responder.OpeningMwh(notice) + rechargeMwh);

        for (var step = opening; step < opening + programme.EventSteps; step++)
        {
            var drainedMwh = responseMw * ((step + 1 - opening) * model.StepHours / responder.Efficiency);
            program.AddAtMost(responseMw, responder.SpareMw(step));
            program.AddAtMost(drainedMwh, readyMwh - responder.OpeningMwh(opening) + responder.SpareMwh(step));
        }

        return responseMw;
    }

    private static Responder Of(StoreModel store, double hours) =>
        new(
            store.UnitMw,
            store.Asset.DischargeEfficiency,
            store.OpeningMwh,
            CeilingMwh: _ => store.Asset.MaxMwh,
            RechargeMwh: _ => store.Asset.StoredMwhAt(-store.Asset.ChargeMw, hours),
            SpareMw: step => store.Asset.DischargeMw - store.ScheduledMw(step) - store.UpwardMw[step],
            SpareMwh: step => store.EnergyMwh[step] - store.HeldMwh[step] - store.Asset.MinMwh
        );

    private Responder Of(BuildingModel model, double hours) =>
        new(
            model.Building.ShedMw.Max(),
            Efficiency: 1,
            model.OpeningMwh,
            CeilingMwh: step => model.Building.MostStoredMwh[first + step],
            RechargeMwh: step => model.Building.AddMw[first + step] * hours,
            SpareMw: step => -model.ShedMw[step] + model.Building.ShedMw[first + step],
            SpareMwh: step => model.StoredMwh[step] + model.Building.MostOwedMwh[first + step]
        );

    /// <summary>What stores and buildings have in common, by step. Spare energy is that at the step's end.</summary>
    private sealed record Responder(
        double UnitMw,
        double Efficiency,
        Func<int, Variable> OpeningMwh,
        Func<int, double> CeilingMwh,
        Func<int, double> RechargeMwh,
        Func<int, Linear> SpareMw,
        Func<int, Linear> SpareMwh
    );
}

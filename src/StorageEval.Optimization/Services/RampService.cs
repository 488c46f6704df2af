using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Services;

/// <summary>
/// Limits how fast the named assets' schedules change. The power at a model's start and end lies half a step from its
/// neighbours, so two models that agree on it keep the limit between them.
/// </summary>
[StoredName("ramp-limit")]
internal sealed record RampService(Dictionary<string, double> MwPerHour) : IService, IServiceInput
{
    public string Name => "ramp limit";

    public bool JoinsAssets => false;

    public IService For(int first, int count) => this;

    public void AddTo(DispatchModel model)
    {
        foreach (var store in model.Stores.Where(store => MwPerHour.ContainsKey(store.Asset.Name)))
        {
            var stepMw = MwPerHour[store.Asset.Name] * model.StepHours;
            for (var step = 1; step < model.Steps; step++)
                Limit(store.ScheduledMw(step) - store.ScheduledMw(step - 1), stepMw);

            var openingMw = model.Program.AddVariable(0, 0, store.UnitMw);
            var closingMw = model.Program.AddVariable(0, 0, store.UnitMw);
            Limit(store.ScheduledMw(0) - openingMw, stepMw / 2);
            Limit(store.ScheduledMw(model.Steps - 1) - closingMw, stepMw / 2);
            var range = new SharedRange(-store.Asset.ChargeMw, store.Asset.DischargeMw, Resting: 0, Span: store.UnitMw);
            model.Carried.Add(new CarriedState(new SeriesKey(Name, store.Index), openingMw, closingMw, range));
        }

        void Limit(Linear changeMw, double mostMw) => model.Program.AddRange(-mostMw, changeMw, mostMw);
    }
}

using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Services;

/// <summary>Lets each store provide at most one of some services in a step. Energy stands for scheduled charge and discharge.</summary>
internal sealed record ExclusionService(string[] Services) : IService, IServiceInput
{
    public string Name => $"exclusion of {string.Join(", ", Services)}";

    public bool JoinsAssets => false;

    /// <summary>The rule, with the tightest constraint that it implies, which spares most branching.</summary>
    public static void KeepApart(MathProgram program, Variable first, Variable second)
    {
        program.AddExclusion(first, second);
        program.AddAtMost(first / program.Columns[first.Index].Upper + second / program.Columns[second.Index].Upper, 1);
    }

    public IService For(int first, int count) => this;

    public void Complete(DispatchModel model)
    {
        foreach (var store in model.Stores)
        {
            var awards = Services
                .SelectMany(
                    service => AwardsOf(model, store, service),
                    (service, byStep) => (Service: service, ByStep: byStep)
                )
                .ToList();
            var pairs =
                from one in awards.Index()
                from other in awards.Skip(one.Index + 1)
                where one.Item.Service != other.Service
                from pair in one.Item.ByStep.Zip(other.ByStep)
                where pair is (not null, not null)
                select pair;
            foreach (var (first, second) in pairs)
                KeepApart(model.Program, first!.Value, second!.Value);
        }
    }

    private static IEnumerable<Variable?[]> AwardsOf(DispatchModel model, StoreModel store, string service) =>
        service == EnergyService.Account
            ?
            [
                [.. store.ChargeMw],
                [.. store.DischargeMw],
            ]
            : model
                .Readings.Where(reading =>
                    reading.Key.Name == service && (reading.Key.Store ?? store.Index) == store.Index
                )
                .Select(reading => reading.ByStep);
}

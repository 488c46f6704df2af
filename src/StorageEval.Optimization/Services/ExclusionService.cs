using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Services;

/// <summary>
/// Lets each store provide at most one of some services in a step. Energy stands for scheduled charge and discharge.
/// </summary>
[StoredName("exclusion")]
internal sealed record ExclusionService(string[] Services) : IService, IServiceInput
{
    public string Name => $"exclusion of {string.Join(", ", Services)}";

    public bool JoinsAssets => false;

    /// <summary>The rule, with the tightest constraint that it implies, which spares most branching.</summary>
    public static void KeepApart(MathProgram program, Variable first, Variable second)
    {
        program.AddExclusion(first, second);
        var firstShare = first / program.Columns[first.Index].Upper;
        var secondShare = second / program.Columns[second.Index].Upper;
        program.AddAtMost(firstShare + secondShare, 1);
    }

    public IService For(int first, int count) => this;

    public void Complete(DispatchModel model)
    {
        foreach (var store in model.Stores)
        {
            var awards = new List<(string Service, Variable?[] ByStep)>();
            foreach (var service in Services)
                awards.AddRange(AwardsOf(model, store, service).Select(byStep => (service, byStep)));

            foreach (var (index, one) in awards.Index())
            {
                foreach (var other in awards.Skip(index + 1).Where(other => other.Service != one.Service))
                    KeepApartInEachStep(model.Program, one.ByStep, other.ByStep);
            }
        }
    }

    private static void KeepApartInEachStep(MathProgram program, Variable?[] firstByStep, Variable?[] secondByStep)
    {
        foreach (var (first, second) in firstByStep.Zip(secondByStep))
        {
            if (first is not null && second is not null)
                KeepApart(program, first.Value, second.Value);
        }
    }

    /// <summary>
    /// The variables by which a store provides a service, each by step. Those of the whole site count for every store.
    /// </summary>
    private static IEnumerable<Variable?[]> AwardsOf(DispatchModel model, StoreModel store, string service)
    {
        if (service == EnergyService.Account)
        {
            Variable?[] charge = [.. store.ChargeMw];
            Variable?[] discharge = [.. store.DischargeMw];
            return [charge, discharge];
        }

        return model
            .Readings.Where(reading => reading.Key.Name == service)
            .Where(reading => reading.Key.Store is null || reading.Key.Store == store.Index)
            .Select(reading => reading.ByStep);
    }
}

using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;

namespace StorageEval.Optimization.Services;

/// <summary>Capacity that was sold before a period's plan is made.</summary>
/// <param name="SoldMw">By the name of the store.</param>
/// <param name="IsObligation">The steps in which it is held.</param>
/// <param name="RequiredHours">How long it must be able to last.</param>
/// <param name="ShortfallPrice">The cost of each MW that is not held for an hour.</param>
[StoredName("sold-capacity")]
internal sealed record SoldCapacityInput(
    Dictionary<string, double> SoldMw,
    bool[] IsObligation,
    double RequiredHours,
    double ShortfallPrice
) : IServiceInput
{
    public string Name => "sold capacity";

    public bool JoinsAssets => false;

    public IService For(int first, int count) =>
        new SoldCapacityService(this with { IsObligation = IsObligation[first..(first + count)] });
}

/// <summary>
/// Holds back the power and energy of capacity that is already sold. A shortfall is penalised and not forbidden, so
/// that a store which starts too low to back it still has a plan.
/// </summary>
internal sealed class SoldCapacityService(SoldCapacityInput sold) : IService
{
    public void AddTo(DispatchModel model)
    {
        foreach (var store in model.Stores)
        {
            var soldMw = sold.SoldMw[store.Asset.Name];
            foreach (var step in Enumerable.Range(0, model.Steps).Where(step => sold.IsObligation[step]))
            {
                var shortfallMw = model.Program.AddVariable(0, soldMw, store.UnitMw);
                store.PromiseUp(step, -shortfallMw + soldMw, sold.RequiredHours);
                model.Ledger.Add(sold.Name, step, shortfallMw * (-sold.ShortfallPrice * model.StepHours), store.Index);
            }
        }
    }
}

using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Services;

internal enum ReserveDirection
{
    Up,
    Down,
}

/// <summary>The rules of a reserve product.</summary>
/// <param name="Name">Also its account.</param>
/// <param name="Direction">Up is more discharge or less charge.</param>
/// <param name="Deployed">The share of an award that is expected to be called.</param>
/// <param name="SustainHours">How long the whole award must be able to last.</param>
internal sealed record ReserveTerms(string Name, ReserveDirection Direction, double Deployed, double SustainHours);

/// <summary>A reserve product over a whole period.</summary>
[StoredName("reserve")]
internal sealed record ReserveInput(ReserveTerms Terms, double[] Prices, double PriceImpact = 0) : IServiceInput
{
    public string Name => Terms.Name;

    public bool JoinsAssets => PriceImpact > 0;

    public IService For(int first, int count) => new ReserveService(Terms, Prices[first..(first + count)], PriceImpact);

    public IServiceInput Repriced(Repricing change) => this with { Prices = change(Name, Prices) };
}

/// <summary>
/// Reserve in one direction, backed by spare power and by stored energy or room,
/// at a price per MW and hour for each step.
/// </summary>
internal sealed class ReserveService(ReserveTerms terms, double[] prices, double priceImpact = 0) : IService
{
    /// <summary>By store, then step.</summary>
    public Variable[][] AwardMw { get; private set; } = [];

    public void AddTo(DispatchModel model)
    {
        // A store that is charging can offer to stop as well as to discharge.
        AwardMw =
        [
            .. model.Stores.Select(store =>
                store.AddPowers(model.Steps, store.Asset.ChargeMw + store.Asset.DischargeMw)
            ),
        ];
        model.Report(terms.Name, AwardMw);
        for (var step = 0; step < model.Steps; step++)
        {
            foreach (var store in model.Stores)
                Promise(store, step, AwardMw[store.Index][step]);
            model.Ledger.Sell(
                terms.Name,
                step,
                new Quote(prices, step, priceImpact),
                model.StepHours,
                [.. AwardMw.Select((awards, store) => new Offer(store, awards[step]))]
            );
        }
    }

    private void Promise(StoreModel store, int step, Linear awardMw)
    {
        if (terms.Direction == ReserveDirection.Up)
        {
            store.PromiseUp(step, awardMw, terms.SustainHours);
            store.DeployedUpMw.Add(step, awardMw, terms.Deployed);
        }
        else
        {
            store.PromiseDown(step, awardMw, terms.SustainHours);
            store.DeployedDownMw.Add(step, awardMw, terms.Deployed);
        }
    }
}

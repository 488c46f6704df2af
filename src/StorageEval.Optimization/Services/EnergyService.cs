using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Services;

/// <summary>Energy prices over a whole period.</summary>
[StoredName("energy")]
internal sealed record EnergyInput(double[] Prices, double PriceImpact = 0) : IServiceInput
{
    /// <inheritdoc cref="EnergyService.Trades"/>
    public bool Trades { get; init; } = true;

    public string Name => EnergyService.Account;

    public bool JoinsAssets => PriceImpact > 0;

    public IService For(int first, int count) =>
        new EnergyService(Prices[first..(first + count)], PriceImpact) { Trades = Trades };

    public IServiceInput Repriced(Repricing change) => this with { Prices = change(Name, Prices) };
}

/// <summary>
/// Buys and sells all that crosses the connection, deployed reserves included, at a price per MWh for each step.
/// </summary>
internal sealed class EnergyService(double[] prices, double priceImpact = 0) : IService
{
    public const string Account = "energy";

    /// <summary>
    /// False to value other services without arbitrage: the schedule still pays for energy, but never earns from it.
    /// </summary>
    public bool Trades { get; init; } = true;

    public void Complete(DispatchModel model)
    {
        for (var step = 0; step < model.Steps; step++)
        {
            List<Offer> offers = [.. model.Stores.Select(store => new Offer(store.Index, SettledMw(store, step)))];
            if (!model.SiteMw[step].IsZero)
                offers.Add(new Offer(Store: null, model.SiteMw[step]));
            model.Ledger.Sell(Account, step, new Quote(prices, step, priceImpact), model.StepHours, [.. offers]);
        }
    }

    /// <summary>The part of a store's mean net discharge that is bought or sold.</summary>
    private Linear SettledMw(StoreModel store, int step) =>
        store.NetMw(step).Add(store.UnsettledMw[step], -1).Add(UnpaidMw(store, step), -1);

    /// <summary>
    /// The scheduled net discharge that would earn money, if that is not allowed. It stays out of the market.
    /// </summary>
    private Linear UnpaidMw(StoreModel store, int step)
    {
        if (Trades)
            return new Linear();
        return prices[step] >= 0 ? store.DischargeMw[step] : -store.ChargeMw[step];
    }
}

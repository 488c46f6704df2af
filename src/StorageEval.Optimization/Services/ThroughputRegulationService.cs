using StorageEval.Core.Assets;
using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;

namespace StorageEval.Optimization.Services;

/// <summary>What regulation's throughput costs a store in energy.</summary>
internal enum RegulationLosses
{
    /// <summary>
    /// The round-trip loss on the throughput of both directions, as the source prints it.
    /// That is nearly twice the physical loss.
    /// </summary>
    Published,

    /// <summary>The same efficiencies as all other charge and discharge.</summary>
    Physical,
}

/// <summary>The rules of regulation that is known by its mean throughput.</summary>
/// <param name="Throughput">The MWh moved, both directions together, for each MW held for an hour.</param>
/// <param name="SustainUpHours">How long the whole award must be able to last upward.</param>
/// <param name="SustainDownHours">And downward.</param>
/// <param name="Losses">How the throughput drains the store.</param>
internal sealed record ThroughputTerms(
    double Throughput,
    double SustainUpHours,
    double SustainDownHours,
    RegulationLosses Losses
);

/// <summary>Such regulation over a whole period.</summary>
[StoredName("throughput-regulation")]
internal sealed record ThroughputRegulationInput(ThroughputTerms Terms, double[] Prices) : IServiceInput
{
    public string Name => ThroughputRegulationService.Account;

    public bool JoinsAssets => false;

    public IService For(int first, int count) => new ThroughputRegulationService(Terms, Prices[first..(first + count)]);
}

/// <summary>
/// Symmetric, energy-neutral regulation without a signal, at a price per MW and hour for each step (Fisher 2017,
/// chapter 3).
/// </summary>
internal sealed class ThroughputRegulationService(ThroughputTerms terms, double[] prices) : IService
{
    public const string Account = "throughput_regulation";

    public void AddTo(DispatchModel model)
    {
        foreach (var store in model.Stores)
        {
            var mostMw = Math.Min(store.Asset.ChargeMw, store.Asset.DischargeMw);
            var awardsMw = store.AddPowers(model.Steps, mostMw);
            foreach (var (step, awardMw) in awardsMw.Index())
            {
                store.PromiseUp(step, awardMw, terms.SustainUpHours);
                store.PromiseDown(step, awardMw, terms.SustainDownHours);
                store.DeployedUpMw.Add(step, awardMw, terms.Throughput / 2);
                store.DeployedDownMw.Add(step, awardMw, terms.Throughput / 2);
                if (terms.Losses == RegulationLosses.Published)
                    store.LostMw.Add(step, awardMw, terms.Throughput * LossBeyondPhysical(store.Asset));
                model.Ledger.Sell(Account, step, new Quote(prices, step), model.StepHours, [new(store.Index, awardMw)]);
            }
        }
    }

    /// <summary>For each MWh of throughput, the published loss less what the store's balance already takes.</summary>
    private static double LossBeyondPhysical(StorageAsset asset)
    {
        var publishedLoss = 1 - (asset.ChargeEfficiency * asset.DischargeEfficiency);
        var physicalLoss = ((1 / asset.DischargeEfficiency) - asset.ChargeEfficiency) / 2;
        return Math.Max(0, publishedLoss - physicalLoss);
    }
}

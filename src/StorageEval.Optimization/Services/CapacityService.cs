using StorageEval.Core.Assets;
using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Services;

/// <summary>The rules of a capacity product.</summary>
/// <param name="RequiredHours">How long the offer must be able to last.</param>
/// <param name="Deployed">The share of the offer that is expected to be called in an obligation step.</param>
internal sealed record CapacityTerms(double RequiredHours, double Deployed = 0)
{
    /// <summary>The most that an asset can offer: what a full store delivers for the required hours.</summary>
    public double MostMw(StorageAsset asset) =>
        Math.Min(asset.DischargeMw, (asset.MaxMwh - asset.MinMwh) * asset.DischargeEfficiency / RequiredHours);
}

/// <summary>
/// The steps of a model that fall in one month, and the share of that month's payment that they earn.
/// </summary>
internal readonly record struct CapacityPeriod(int FirstStep, int Steps, double ShareOfMonth)
{
    /// <summary>Names the month, so that models of its several parts can agree on one offer.</summary>
    public int Month { get; init; }
}

/// <summary>A capacity product over a whole period, with one price for each month.</summary>
[StoredName("capacity")]
internal sealed record CapacityInput(
    CapacityTerms Terms,
    CapacityPeriod[] Months,
    double[] Prices,
    bool[] IsObligation,
    double PriceImpact = 0
) : IServiceInput
{
    public string Name => CapacityService.Account;

    public bool JoinsAssets => PriceImpact > 0;

    public IService For(int first, int count)
    {
        var parts = new List<CapacityPeriod>();
        foreach (var (number, month) in Months.Index())
        {
            var start = Math.Max(first, month.FirstStep);
            var steps = Math.Min(first + count, month.FirstStep + month.Steps) - start;
            if (steps <= 0)
                continue;
            var shareOfMonth = month.ShareOfMonth * steps / month.Steps;
            parts.Add(new CapacityPeriod(start - first, steps, shareOfMonth) { Month = number });
        }

        double[] prices = [.. parts.Select(part => Prices[part.Month])];
        return new CapacityService(Terms, parts, prices, IsObligation[first..(first + count)], PriceImpact);
    }
}

/// <summary>
/// One offer by each store for each month, at a price per MW and month.
/// Its power and energy are held back in the obligation steps.
/// </summary>
internal sealed class CapacityService(
    CapacityTerms terms,
    IReadOnlyList<CapacityPeriod> periods,
    double[] prices,
    bool[] isObligation,
    double priceImpact = 0
) : IService
{
    public const string Account = "capacity";

    /// <summary>
    /// The reading of the offer in every step; the one named after the account has it in obligation steps only.
    /// </summary>
    public const string Offered = "capacity offer";

    /// <summary>By store, then period. Fix one to plan around an offer already made.</summary>
    public Variable[][] OfferMw { get; private set; } = [];

    public void AddTo(DispatchModel model)
    {
        OfferMw = [.. model.Stores.Select(store => store.AddPowers(periods.Count, terms.MostMw(store.Asset)))];
        for (var index = 0; index < periods.Count; index++)
        {
            var period = periods[index];
            foreach (var store in model.Stores)
                HoldBack(store, period, OfferMw[store.Index][index]);
            model.Ledger.Sell(
                Account,
                period.FirstStep,
                new Quote(prices, index, priceImpact),
                period.ShareOfMonth,
                [.. OfferMw.Select((offers, store) => new Offer(store, offers[index]))],
                period.Steps
            );
        }

        foreach (var store in model.Stores)
            Report(model, store);
    }

    private void Report(DispatchModel model, StoreModel store)
    {
        var offeredKey = new SeriesKey(Offered, store.Index);
        var mostMw = terms.MostMw(store.Asset);
        var range = new SharedRange(Lower: 0, Upper: mostMw, Resting: 0, Span: mostMw);
        var offered = new Variable?[model.Steps];
        foreach (var (period, offerMw) in periods.Zip(OfferMw[store.Index]))
        {
            Array.Fill(offered, offerMw, period.FirstStep, period.Steps);
            model.Commitments.Add(new Commitment(offeredKey, period.Month, offerMw, range));
        }

        Variable?[] obliged = [.. offered.Select((offerMw, step) => isObligation[step] ? offerMw : null)];
        model.Readings.Add(new Reading(offeredKey, offered));
        model.Readings.Add(new Reading(new SeriesKey(Account, store.Index), obliged));
    }

    private void HoldBack(StoreModel store, CapacityPeriod period, Linear offerMw)
    {
        foreach (var step in Enumerable.Range(period.FirstStep, period.Steps).Where(step => isObligation[step]))
        {
            store.PromiseUp(step, offerMw, terms.RequiredHours);
            store.DeployedUpMw.Add(step, offerMw, terms.Deployed);
        }
    }
}

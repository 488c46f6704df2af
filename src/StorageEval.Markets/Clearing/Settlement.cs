using StorageEval.Core.Assets;
using StorageEval.Markets.Bidding;

namespace StorageEval.Markets.Clearing;

/// <summary>Moves an asset's energy and money: awards at day-ahead prices, and physical output less the award at the real-time price.</summary>
internal static class Settlement
{
    public static (Dispatch Dispatch, Ledger Earned) Of(StorageAsset asset, double socMwh, Delivery delivery)
    {
        var (day, tradedMw, steps) = (delivery.Day, delivery.TradedMw, delivery.TradedMw.Length);
        var (hours, stepsPerAward) = (day.Delivery().StepHours, steps / (day.DayAhead?.Prices.Length ?? 1));
        var terms = day.Services.Length == 0 ? [] : Array.ConvertAll(day.Services, service => service.Terms);
        var awardMw = day.DayAhead is null ? new double[steps] : Vectors.Hold(delivery.AwardMw, steps);
        var dispatch = new Dispatch(
            asset.Name,
            awardMw,
            terms.Length == 0 ? tradedMw : new double[steps],
            new double[steps],
            delivery.ServiceMw
        );
        var kept = asset.KeptOver(hours);
        double dayAhead = 0,
            realTime = 0,
            chargedMwh = 0,
            dischargedMwh = 0;
        for (var step = 0; step < steps; step++)
        {
            socMwh = (kept * socMwh) + asset.StoredMwhAt(tradedMw[step], hours);
            chargedMwh += Math.Max(-tradedMw[step], 0) * hours;
            dischargedMwh += Math.Max(tradedMw[step], 0) * hours;
            if (terms.Length > 0 && ServiceLoad.Of(terms, delivery.ServiceMw, step / stepsPerAward) is var load)
            {
                dispatch.NetMw[step] = tradedMw[step] + load.NetMw;
                (socMwh, chargedMwh, dischargedMwh) = (
                    socMwh + load.StoredMwh(asset, hours),
                    chargedMwh + (load.InMw * hours),
                    dischargedMwh + (load.OutMw * hours)
                );
            }

            dispatch.SocMwh[step] = socMwh = WithoutDust(asset, socMwh);
            var (dayAheadPrice, extraMwh) = (
                day.DayAhead?.Prices[step / stepsPerAward] ?? 0,
                (dispatch.NetMw[step] - awardMw[step]) * hours
            );
            dayAhead += awardMw[step] * hours * dayAheadPrice;
            realTime +=
                extraMwh
                * (
                    day.RealTime?.Prices[step]
                    ?? ImbalancePrice(day.ImbalancePrices?[step] ?? dayAheadPrice, dayAheadPrice, extraMwh)
                );
        }

        var services = 0.0;
        for (var service = 0; service < terms.Length; service++)
            services += Revenue(day.Services[service].Market, delivery.ServiceMw[service]);
        var wearCost = asset.WearCostPerMwh * (chargedMwh + dischargedMwh);
        return (
            dispatch,
            new Ledger(dayAhead, realTime, wearCost, chargedMwh, dischargedMwh, services, delivery.ShortfallMwh)
        );
    }

    public static double Revenue(ClearedMarket market, double[] soldMw) =>
        market.StepHours * Vectors.Dot(soldMw, market.Prices);

    /// <summary>Energy bought but not taken is never sold back at a gain, or a high imbalance price would reward it.</summary>
    private static double ImbalancePrice(double stated, double dayAheadPrice, double extraMwh) =>
        extraMwh > 0 ? Math.Min(stated, dayAheadPrice) : stated;

    /// <summary>This removes rounding only: the audit's energy balance would catch more.</summary>
    private static double WithoutDust(StorageAsset asset, double socMwh)
    {
        var dustMwh = 1e-13 * asset.EnergyMwh;
        return socMwh <= asset.MinMwh + dustMwh ? asset.MinMwh
            : socMwh >= asset.MaxMwh - dustMwh ? asset.MaxMwh
            : Math.Abs(socMwh - asset.InitialMwh) <= dustMwh ? asset.InitialMwh
            : socMwh;
    }
}

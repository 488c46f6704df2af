using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Common.Services;

namespace StorageEval.Studies.Common.Trading;

/// <summary>The services that a market buys a day ahead, with the keys that they have in a valuation.</summary>
internal sealed class TradedServices : Section
{
    public List<ReserveSettings>? Reserves { get; set; }

    public RegulationSettings? Regulation { get; set; }

    public CapacitySettings? Capacity { get; set; }

    internal override void Complete(Findings findings)
    {
        ReserveSettings.CheckList(Reserves ?? [], PlaceOf(nameof(Reserves)), findings);
        if (Regulation is { SettleEnergy: false })
            findings.Refuse(
                Regulation.PlaceOf(nameof(Regulation.SettleEnergy)),
                "a market settles all the energy that moves; remove this key."
            );
        if (Capacity is { Deployed: > 0 })
            findings.Refuse(
                Capacity.PlaceOf(nameof(Capacity.Deployed)),
                "in a market, capacity is held but not called; remove this key."
            );
    }

    /// <summary>Reads the series, and returns what lays them on the day-ahead steps of a setup.</summary>
    internal Action<MarketSetup, Timeline> Read(SeriesSet series)
    {
        var (reserves, regulation, capacity) = (
            (Reserves ?? []).ConvertAll(reserve => reserve.Read(series)),
            Regulation?.Read(series),
            Capacity?.Read(series)
        );
        return (setup, timeline) =>
        {
            setup.Services =
            [
                .. reserves.Select(reserve => MarketFor(reserve(timeline))),
                .. regulation is null ? [] : new[] { MarketFor(regulation(timeline).Input) },
            ];
            setup.Capacity = capacity is null ? null : MarketFor(capacity(timeline));
        };
    }

    private static ServiceMarket MarketFor(ReserveInput reserve)
    {
        var (name, direction, deployed, sustainHours) = reserve.Terms;
        var (up, down) = direction == ReserveDirection.Up ? (1.0, 0.0) : (0.0, 1.0);
        return new(
            new(name, Always(up), Always(down), Always(up * deployed), Always(down * deployed), sustainHours),
            [reserve.Prices],
            PriceImpact.Of(reserve.PriceImpact)
        );

        double[] Always(double share) => Array.ConvertAll(reserve.Prices, _ => share);
    }

    /// <summary>The signal is followed in full, so the performance price is earned on the whole award.</summary>
    private static ServiceMarket MarketFor(RegulationInput regulation)
    {
        var held = Array.ConvertAll(regulation.Prices, _ => 1.0);
        return new(
            new(
                regulation.Name,
                held,
                held,
                Array.ConvertAll(regulation.Signal, means => means.Up),
                Array.ConvertAll(regulation.Signal, means => means.Down),
                regulation.Terms.SustainHours
            ),
            [
                [
                    .. regulation.Prices.Select(
                        (price, step) => price + (regulation.PerformancePrices[step] * regulation.MileageRatios[step])
                    ),
                ],
            ],
            PriceImpact.Of(regulation.PriceImpact)
        );
    }

    private static CapacityMarket MarketFor(CapacityInput capacity)
    {
        var never = new double[capacity.IsObligation.Length];
        var held = Array.ConvertAll(capacity.IsObligation, isObligation => isObligation ? 1.0 : 0);
        return new(
            new(capacity.Name, held, never, never, never, capacity.Terms.RequiredHours),
            capacity.Prices,
            PriceImpact.Of(capacity.PriceImpact)
        );
    }
}

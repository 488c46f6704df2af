using StorageEval.Core.Grids;
using StorageEval.Markets.Supply.Grid;

namespace StorageEval.Studies.Common.Trading;

/// <summary>One total of a grid's run.</summary>
/// <param name="Name">In the summary and the tables.</param>
/// <param name="Label">In the report.</param>
/// <param name="Unit">One that starts with a slash, or is empty, follows the currency.</param>
/// <param name="Of">Null where it is not known.</param>
/// <param name="Relaxed">The same at relaxed prices; null if it does not depend on prices.</param>
internal sealed record GridMeasure(
    string Name,
    string Label,
    string Unit,
    Func<GridAccounts, double?> Of,
    Func<RelaxedAccounts, double?>? Relaxed = null
)
{
    public static GridMeasure MeanPrice { get; } =
        new("mean_price", "Mean day-ahead price", "/MWh", run => run.MeanPrice(), run => run.MeanPrice());

    public static GridMeasure LoadWeightedPrice { get; } =
        new(
            "load_weighted_price",
            "Load-weighted day-ahead price",
            "/MWh",
            run => run.DayAheadLoad?.MeanPrice(),
            run => run.Load.MeanPrice()
        );

    public static GridMeasure LoadPayments { get; } =
        new("load_payments", "Load payments", "", run => run.LoadPayments(), run => run.LoadPayments);

    public static GridMeasure ConsumerPayments { get; } =
        new("consumer_payments", "Consumer payments", "", run => run.ConsumerPayments(), run => run.ConsumerPayments);

    public static GridMeasure ProducerSurplus { get; } =
        new("producer_surplus", "Producer surplus", "", run => run.ProducerSurplus(), run => run.ProducerSurplus);

    public static GridMeasure CongestionRent { get; } =
        new("congestion_rent", "Congestion rent", "", run => run.CongestionRent(), run => run.CongestionRent);

    public bool IsPrice => Unit.StartsWith('/');

    public static GridMeasure PriceAt(PowerGrid grid, int bus) =>
        new(grid.Buses[bus].Name, "Mean day-ahead price", "/MWh", run => run.MeanPrice(bus), run => run.MeanPrice(bus));
}

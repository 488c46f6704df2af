namespace StorageEval.Markets.Supply.Grid;

/// <summary>The prices of one step.</summary>
/// <param name="Energy">Per MWh, by bus.</param>
/// <param name="Reserves">Per MW and hour, by product.</param>
internal sealed record StepPrices(double[] Energy, double[] Reserves)
{
    /// <inheritdoc cref="GridInterval.Limits"/>
    public BindingLimit[] Limits { get; init; } = [];

    public static StepPrices Of(GridInterval interval) =>
        new(interval.Prices, Array.ConvertAll(interval.Reserves, reserve => reserve.Price))
        {
            Limits = interval.Limits,
        };
}

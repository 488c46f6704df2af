namespace StorageEval.Markets.Rules;

/// <summary>A market's floor and cap per MWh, which hold for offers and for prices. Either may be absent.</summary>
internal sealed record PriceLimits(double? Floor = null, double? Cap = null)
{
    public static PriceLimits None { get; } = new();

    /// <summary>The nearest price that is within the limits.</summary>
    public double Clamp(double price) =>
        Math.Clamp(price, Floor ?? double.NegativeInfinity, Cap ?? double.PositiveInfinity);
}

namespace StorageEval.Markets.Beliefs;

/// <summary>
/// What a bidder expects of both energy markets and the services as the day-ahead auction closes. Real time pays for
/// physical output and buys the day-ahead position back, so a plan earns (day-ahead price - buy-back price) on its
/// position, and the real-time price on all its output.
/// </summary>
/// <remarks>
/// Its price vectors hold that spread over the horizon, then each service, then the real-time price on its own steps.
/// In sales that are laid out alike, real-time power is divided by <paramref name="StepsPerAward"/>, so that every
/// entry counts for one day-ahead step.
/// </remarks>
/// <param name="Id">Tells it from the other views of a run, so that what was worked out from it can be kept.</param>
/// <param name="Forecast">Laid out as described.</param>
/// <param name="BuyBackPrices">The mean real-time price expected in each day-ahead step.</param>
/// <param name="StepsPerAward">The real-time steps in a day-ahead step.</param>
/// <param name="OnlyAdds">See <see cref="MarketSetup.RealTimeOnlyAdds"/>.</param>
internal sealed record TwoMarketView(
    long Id,
    double[] Forecast,
    double[] BuyBackPrices,
    int StepsPerAward,
    bool OnlyAdds
)
{
    /// <summary>
    /// For a sequential planner, the day-ahead market alone: first with no service on sale, then with each set.
    /// </summary>
    public MarketView[] PositionViews { get; init; } = [];

    /// <summary>For a bidder that allows for price impact.</summary>
    public EquilibriumView? Equilibrium { get; init; }

    public int RealTimeSteps => BuyBackPrices.Length * StepsPerAward;

    /// <summary>The entry at which real time starts.</summary>
    public int FirstRealTimeEntry => Forecast.Length - RealTimeSteps;

    /// <summary>What one more MW is worth to the bidder.</summary>
    public double[] MarginalPrices() => Equilibrium?.MarginalPrices ?? Forecast;

    /// <summary>The mean of some real-time prices in each day-ahead step.</summary>
    public static double[] MeanByAward(double[] realTimePrices, int stepsPerAward) =>
        [.. realTimePrices.Chunk(stepsPerAward).Select(within => within.Average())];
}

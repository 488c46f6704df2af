using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Markets.Rules;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Beliefs;

/// <summary>
/// What a bidder expects of one market. Its price vectors hold energy over the horizon, then each service likewise.
/// </summary>
/// <param name="Forecast">Null when there is nothing yet to forecast from.</param>
/// <param name="Horizon">The steps from now to the end of a plan.</param>
/// <param name="Steps">How many of those are being bid for.</param>
/// <param name="StepHours">The length of each.</param>
/// <param name="Services">The reserves and regulation on sale, over the horizon.</param>
internal sealed record MarketView(double[]? Forecast, int Horizon, int Steps, double StepHours, ServiceTerms[] Services)
{
    /// <summary>The market's step in the run at which the horizon starts.</summary>
    public int FirstStep { get; set; }

    public AuctionDesign Design { get; set; }

    public StateOfChargeRule StateOfCharge { get; set; }

    /// <summary>In real time, whether the bidder's forecast is made from what will actually happen.</summary>
    public bool KnowsActuals { get; set; }

    /// <summary>
    /// For a bidder that learns prices from trials: how far its forecast lies above the prices that the conditions which it
    /// knows give without the fleet. Null where the two agree.
    /// </summary>
    public double[]? ForecastBias { get; set; }

    /// <summary>Whether the fleet's bids move this market's prices.</summary>
    public bool MovesPrices { get; set; }

    /// <summary>What holding capacity asks over the horizon, where it is sold.</summary>
    public ServiceTerms? Capacity { get; set; }

    /// <summary>The part of the energy prices here that is a carbon price, which the market does not pay.</summary>
    public double[]? CarbonPrices { get; set; }

    /// <summary>For a bidder that allows for price impact.</summary>
    public EquilibriumView? Equilibrium { get; set; }

    /// <summary>For a bidder that allows for prices straying from the forecast.</summary>
    public PriceChain? Chain { get; set; }

    /// <summary>For a day-ahead bidder that weighs real time too.</summary>
    public TwoMarketView? TwoMarkets { get; set; }

    /// <summary>For a day-ahead bidder without foresight, where it prices its offers of services.</summary>
    public TrackRecord? TrackRecord { get; set; }

    /// <summary>
    /// Whether delivered energy is priced as on one past day, surprises and all, as if that were foreseen.
    /// </summary>
    public bool RepeatsPastDay { get; set; }

    /// <summary>With a track record, each step's place among the local times of day.</summary>
    public int[] SlotOfStep { get; set; } = [];

    /// <summary>The services that a plan on this view does not sell, by their index.</summary>
    public int[] ServicesLeftOut { get; set; } = [];

    /// <summary>What one more MW is worth to the bidder.</summary>
    public double[]? MarginalPrices() => Equilibrium?.MarginalPrices ?? Forecast;

    /// <summary>What the bidder expects the market to clear at, with any carbon price.</summary>
    public double[]? ClearingPrices() => Equilibrium?.ClearingPrices ?? Forecast;

    /// <summary>What the bidder expects the market to pay.</summary>
    public double[]? ExpectedPrices() => ClearingPrices() is { } prices ? Vectors.Plus(prices, CarbonPrices, -1) : null;

    /// <summary>What a trial made the bidder expect in the steps bid for: of energy, then each service. Empty without one.</summary>
    public double[][] TrialPrices() => Equilibrium?.Plans is null ? [] : InStepsBidFor(ExpectedPrices()!);

    /// <summary>What the bidder adds to a trial's prices in those steps, laid out one after another. Empty for nothing.</summary>
    public double[] TrialBonus()
    {
        if (ForecastBias is null && CarbonPrices is null)
            return [];
        var bonus = Vectors.Plus(ForecastBias ?? new double[Horizon * (1 + Services.Length)], CarbonPrices);
        return [.. InStepsBidFor(bonus).SelectMany(product => product)];
    }

    public double CarbonPriceAt(int step) => CarbonPrices?[step] ?? 0;

    /// <summary>The energy forecast before the market's cap and floor, without any carbon price; null if it has neither.</summary>
    public double[]? UnlimitedForecast { get; set; }

    /// <summary>This view, with its energy forecast held within a market's cap and floor.</summary>
    public MarketView HeldWithin(PriceLimits limits)
    {
        if (Forecast is null || limits == PriceLimits.None)
            return this;

        var unlimited = Vectors.Plus(Forecast[..Horizon], CarbonPrices, -1);
        var limited = Vectors.Plus(Array.ConvertAll(unlimited, limits.Clamp), CarbonPrices);
        return this with { Forecast = [.. limited, .. Forecast[Horizon..]], UnlimitedForecast = unlimited };
    }

    /// <summary>The services and then capacity, in the order of an asset's awards.</summary>
    public ServiceTerms[] AllTerms() => Capacity is null ? Services : [.. Services, Capacity];

    private double[][] InStepsBidFor(double[] prices) => [.. prices.Chunk(Horizon).Select(product => product[..Steps])];
}

/// <summary>How a market clears storage, which decides the forms that bids can take.</summary>
internal enum AuctionDesign
{
    /// <summary>Each interval and product clears on its own, and any quantity is taken at some price.</summary>
    ByInterval,

    /// <summary>Energy and reserves clear together over several intervals, and a quantity can be refused.</summary>
    CoOptimised,
}

/// <summary>An equilibrium as one bidder sees it.</summary>
/// <param name="Blend">The bidder plans the weighted mean of its best replies to these prices.</param>
/// <param name="ClearingPrices">What the market then clears at.</param>
/// <param name="MarginalPrices">The same, less for a strategic owner its effect on its own sales.</param>
internal sealed record EquilibriumView(WeightedPrices[] Blend, double[] ClearingPrices, double[] MarginalPrices)
{
    /// <summary>Each asset's plan by its name, where a trial clearing gave it. It covers at least the steps bid for.</summary>
    public Dictionary<string, StoragePlan>? Plans { get; init; }
}

/// <summary>Stands for the best reply to some prices, within any fixed directions, and its share in a plan.</summary>
internal sealed record WeightedPrices(double[] Prices, double Weight, FixedDirections? Directions = null)
{
    /// <summary>The same for a bidder with a further cost in each step.</summary>
    public WeightedPrices Less(double[] costs)
    {
        var directions = Directions is null
            ? null
            : Directions with
            {
                Prices = Vectors.Plus(Directions.Prices, costs, -1),
            };
        return new WeightedPrices(Vectors.Plus(Prices, costs, -1), Weight, directions);
    }
}

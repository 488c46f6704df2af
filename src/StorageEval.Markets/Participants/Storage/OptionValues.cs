using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>
/// What holding a service costs an owner without foresight, besides what its forecast shows: the room could have met a
/// surprise. Plans count it as a cost of the service, and offers ask for it.
/// </summary>
internal sealed class OptionValues
{
    /// <summary>
    /// Before it has seen a day, an owner gives each step this chance of a surprise as large as the mean price. That
    /// belief then counts as one day among those seen.
    /// </summary>
    private const double PriorChance = 0.01;

    /// <summary>Per MWh. Prices that are expected to be zero can still surprise.</summary>
    private const double LeastPriorSurprise = 1;

    /// <summary>
    /// The chance grows by this share with each step ahead. Where a forecast is flat, that settles when to hold a service,
    /// which the solver would otherwise settle by whatever else is on sale.
    /// </summary>
    private const double PriorGrowthPerStep = 1e-3;

    private readonly MarketView _view;

    /// <summary>Per MW and hour, laid out like the day-ahead prices of the view.</summary>
    private readonly double[] _values;

    private OptionValues(StorageAsset asset, MarketView view)
    {
        _view = view;
        _values = [.. new double[view.Horizon], .. view.Services.SelectMany(terms => Of(terms, asset, view))];
    }

    /// <summary>Of the reserves and regulation on sale. Null if there are none, or the owner has foresight.</summary>
    public static OptionValues? OfServices(StorageAsset asset, MarketView view) =>
        view.Services.Length == 0 || view.TrackRecord is null || view.Forecast is null ? null : new(asset, view);

    /// <summary>Per MW and hour, in each step of a view that has a forecast.</summary>
    public static double[] Of(ServiceTerms terms, StorageAsset asset, MarketView view)
    {
        var values = new double[view.Horizon];
        if (view.TrackRecord is not { } record)
            return values;

        var priorSurprise = Math.Max(LeastPriorSurprise, view.Forecast!.Take(view.Horizon).Average(Math.Abs));
        var prior = PriorChance * priorSurprise / (record.Days.Length + 1);
        var meetsSurprises = record.RepliesToPrices && record.Days.Length > 0 && !view.RepeatsPastDay;
        var seen = meetsSurprises ? Backtest.MeanSurprise(asset, record) : null;
        for (var step = 0; step < values.Length; step++)
        {
            values[step] = prior * (1 + (PriorGrowthPerStep * step)) * (terms.Up[step] + terms.Down[step]);
            values[step] += seen?.TakenBy(terms, step, view.SlotOfStep[step], asset) ?? 0;
        }

        return values;
    }

    public double At(int service, int step) => _values[((1 + service) * _view.Horizon) + step];

    /// <summary>Prices that start like those of the view, with these values taken off.</summary>
    public double[] TakenOff(double[] prices) => Vectors.Plus(prices, _values, -1);

    /// <summary>The money for all of some sales, which start like the prices of the view.</summary>
    public double CostOf(double[] soldMw) => _view.StepHours * Vectors.Dot(_values, soldMw);
}

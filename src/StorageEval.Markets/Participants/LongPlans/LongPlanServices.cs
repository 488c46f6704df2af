using StorageEval.Core.Time;
using StorageEval.Markets.Beliefs;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Services;

namespace StorageEval.Markets.Participants.LongPlans;

/// <summary>States the markets that a portfolio expects as the services of a planning problem.</summary>
/// <param name="setup">The run's.</param>
/// <param name="portfolio">The one that plans.</param>
/// <param name="view">Its forecast.</param>
/// <param name="timeline">The plan's steps.</param>
/// <param name="firstStep">The first of them, counted from the run's.</param>
internal sealed class LongPlanServices(
    MarketSetup setup,
    Portfolio portfolio,
    MarketView view,
    Timeline timeline,
    int firstStep
)
{
    /// <summary>
    /// Capacity that is sold but not held costs this many times the highest price, which no trade makes good.
    /// </summary>
    private const double ShortfallPriceFactor = 10;

    /// <summary>The markets, as services.</summary>
    /// <param name="capacitySoldMw">By the name of the store, if the first month's auction has been held.</param>
    public IServiceInput[] All(Dictionary<string, double>? capacitySoldMw)
    {
        List<IServiceInput> services =
        [
            new EnergyInput(PricesOf(0), FeltSlope(setup.FirstMarket.Impact, firstStep, timeline.Count)),
        ];
        foreach (var (index, terms) in view.Services.Index())
        {
            var isWanted = terms.Up.Concat(terms.Down).Any(share => share > 0);
            if (isWanted)
                services.Add(
                    ReserveOf(
                        terms,
                        PricesOf(index + 1),
                        FeltSlope(setup.Services[index].Impact, firstStep, timeline.Count)
                    )
                );
        }

        if (setup.Capacity is not { } capacity)
            return [.. services];
        var onSale = CapacityOf(capacity);
        if (capacitySoldMw is null)
            return [.. services, onSale];

        // The first month has nothing left to sell.
        var soldSteps = onSale.Months[0].Steps;
        bool[] isHeld = [.. onSale.IsObligation.Select((isObligation, step) => isObligation && step < soldSteps)];
        var shortfallPrice = ShortfallPriceFactor * (1 + view.Forecast!.Max(Math.Abs));
        services.Add(new SoldCapacityInput(capacitySoldMw, isHeld, capacity.Terms.SustainHours, shortfallPrice));
        if (onSale.Months.Length > 1)
            services.Add(onSale with { Months = onSale.Months[1..], Prices = onSale.Prices[1..] });
        return [.. services];
    }

    private static IServiceInput ReserveOf(ServiceTerms terms, double[] prices, double slope)
    {
        var isUp = terms.Up.Max() > 0;
        var isDown = terms.Down.Max() > 0;
        if (isUp && isDown)
        {
            SignalMeans[] signal =
            [
                .. terms.DeployedUp.Zip(terms.DeployedDown, (up, down) => new SignalMeans(up, down)),
            ];
            return new RegulationInput(
                new(1, terms.SustainHours, true),
                signal,
                prices,
                new double[prices.Length],
                prices,
                slope
            );
        }

        var direction = isUp ? ReserveDirection.Up : ReserveDirection.Down;
        var deployed = terms.DeployedUp.Max() + terms.DeployedDown.Max();
        return new ReserveInput(new(terms.Name, direction, deployed, terms.SustainHours), prices, slope);
    }

    /// <summary>Without foresight, later months are expected to pay what this one does.</summary>
    private CapacityInput CapacityOf(CapacityMarket capacity)
    {
        var months = timeline.Months();
        var thisMonth = setup.FirstMarket.Timeline().Months().Count(month => month.First <= firstStep) - 1;
        var seesAhead = portfolio.Strategy.Forecast.SeesPastGateClosure;
        return new CapacityInput(
            new CapacityTerms(capacity.Terms.SustainHours),
            [.. months.Select(month => new CapacityPeriod(month.First, month.Count, timeline.ShareOfMonth(month)))],
            [.. months.Select((_, later) => capacity.Baseline[thisMonth + (seesAhead ? later : 0)])],
            Array.ConvertAll(view.Capacity!.Up, share => share > 0),
            FeltSlope(capacity.Impact, 0, 1)
        );
    }

    private double[] PricesOf(int product) => view.Forecast!.AsSpan(product * view.Horizon, view.Horizon).ToArray();

    /// <summary>
    /// The slope at which one owner's best plan is its part of the equilibrium: the market's own for a strategic owner,
    /// and for a competitive one half of that, taking its competitive rivals to trade in proportion to it.
    /// </summary>
    private double FeltSlope(PriceImpact impact, int first, int steps)
    {
        var ownMw = portfolio.Assets.Sum(asset => asset.DischargeMw);
        var alikeMw = setup
            .Portfolios.Where(TradesAlike)
            .SelectMany(other => other.Assets)
            .Sum(asset => asset.DischargeMw);
        var slope = Enumerable
            .Range(first, steps)
            .Average(step => (impact.PriceDrop(step, alikeMw) - impact.PriceDrop(step, -alikeMw)) / (2 * ownMw));
        return portfolio.Strategy.DayAheadConduct switch
        {
            Conduct.Strategic => slope,
            Conduct.Competitive => slope / 2,
            _ => 0,
        };
    }

    private bool TradesAlike(Portfolio other)
    {
        var conduct = portfolio.Strategy.Conduct;
        return conduct == Conduct.Strategic
            ? other.Aggregator == portfolio.Aggregator
            : other.Strategy.Conduct == conduct;
    }
}

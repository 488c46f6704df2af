using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Dispatch;

/// <summary>
/// Money earned in a solution, under one account, in one step, by one store or else by the site. A cost is negative.
/// </summary>
internal readonly record struct Earning(string Account, int Step, int? Store, double Amount);

/// <summary>A quantity sold by one store, or else by the site.</summary>
internal readonly record struct Offer(int? Store, Linear Mw);

/// <summary>
/// A price that is read from its array at every solve, and falls by <c>Impact</c> for each MW sold in all.
/// </summary>
internal readonly record struct Quote(double[] Prices, int Index, double Impact = 0)
{
    /// <summary>The price now in the array, before any impact.</summary>
    public double Price => Prices[Index];
}

/// <summary>
/// Every revenue and cost of a model. The objective and the reported money both come from it, so they cannot disagree.
/// </summary>
internal sealed class DispatchLedger(MathProgram program)
{
    // The price of an amount that is money already.
    private static readonly Quote UnitPrice = new([1], Index: 0);

    private readonly List<Sale> _sales = [];

    /// <summary>Books an amount of money; a cost is negative.</summary>
    public void Add(string account, int step, Linear amount, int? store = null) =>
        Sell(account, step, UnitPrice, duration: 1, [new Offer(store, amount)]);

    /// <summary>
    /// Books revenue = (price - impact × total MW) × duration × MW for each offer, spread evenly over some steps.
    /// The duration is in the price's own unit of time, such as hours or months.
    /// </summary>
    public void Sell(string account, int step, Quote quote, double duration, Offer[] offers, int steps = 1)
    {
        Variable? totalMw = quote.Impact > 0 ? program.Define(Linear.Sum(offers.Select(offer => offer.Mw))) : null;
        _sales.Add(new(account, step, steps, quote, duration, offers, totalMw));
    }

    /// <summary>Books a cost per hour of <paramref name="costPerSquareMw"/> times the square of a quantity.</summary>
    public void Penalise(string account, int step, Linear mw, double costPerSquareMw, double hours)
    {
        // A sale at a price of zero earns -impact × MW².
        var quote = new Quote([0], Index: 0, Impact: costPerSquareMw);
        Sell(account, step, quote, hours, [new Offer(Store: null, mw)]);
    }

    /// <summary>
    /// The money of some accounts as an expression, at the prices now in the arrays and without price impact.
    /// </summary>
    public Linear Sum(Func<string, bool> includesAccount)
    {
        var sum = new Linear();
        foreach (var sale in _sales.Where(sale => includesAccount(sale.Account)))
        {
            foreach (var offer in sale.Offers)
                sum.Add(offer.Mw * (sale.Duration * sale.Quote.Price));
        }

        return sum;
    }

    public void AddTo(Objective objective, double weight)
    {
        foreach (var sale in _sales)
        {
            foreach (var offer in sale.Offers)
                objective.Add(offer.Mw, weight * sale.Duration * sale.Quote.Price);
            if (sale.TotalMw is { } totalMw)
                objective.SubtractSquare(totalMw, weight * sale.Duration * sale.Quote.Impact);
        }
    }

    /// <summary>The money of a solution at the prices now in the arrays.</summary>
    public IEnumerable<Earning> Earnings(Solution solution)
    {
        foreach (var sale in _sales)
        {
            var price = sale.Quote.Price;
            if (sale.TotalMw is { } totalMw)
                price -= sale.Quote.Impact * solution[totalMw];
            foreach (var offer in sale.Offers)
            {
                var amountPerStep = price * sale.Duration * solution[offer.Mw] / sale.Steps;
                for (var step = sale.FirstStep; step < sale.FirstStep + sale.Steps; step++)
                    yield return new Earning(sale.Account, step, offer.Store, amountPerStep);
            }
        }
    }

    private readonly record struct Sale(
        string Account,
        int FirstStep,
        int Steps,
        Quote Quote,
        double Duration,
        Offer[] Offers,
        Variable? TotalMw
    );
}

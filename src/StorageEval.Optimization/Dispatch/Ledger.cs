using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Dispatch;

/// <summary>Money earned in a solution, under one account, in one step, by one store or else by the site. A cost is negative.</summary>
internal readonly record struct Earning(string Account, int Step, int? Store, double Amount);

/// <summary>A quantity sold by one store, or else by the site.</summary>
internal readonly record struct Offer(int? Store, Linear Mw);

/// <summary>A price that is read from its array at every solve, and falls by <c>Impact</c> for each MW sold in all.</summary>
internal readonly record struct Quote(double[] Prices, int Index, double Impact = 0);

/// <summary>Every revenue and cost of a model. The objective and the reported money both come from it, so they cannot disagree.</summary>
internal sealed class Ledger(MathProgram program)
{
    private static readonly Quote AtFace = new([1], 0);

    private readonly List<Sale> _sales = [];

    /// <summary>Books an amount of money; a cost is negative.</summary>
    public void Add(string account, int step, Linear amount, int? store = null) =>
        Sell(account, step, AtFace, 1, [new(store, amount)]);

    /// <summary>Books offers at one price, which is paid for <paramref name="duration"/> of its own unit of time, evenly over some steps.</summary>
    public void Sell(string account, int step, Quote quote, double duration, Offer[] offers, int steps = 1)
    {
        Variable? totalMw = quote.Impact > 0 ? program.Define(Linear.Sum(offers.Select(offer => offer.Mw))) : null;
        _sales.Add(new(account, step, steps, quote, duration, offers, totalMw));
    }

    /// <summary>Books a cost per hour of <paramref name="costPerSquareMw"/> times the square of a quantity.</summary>
    public void Penalise(string account, int step, Linear mw, double costPerSquareMw, double hours) =>
        Sell(account, step, new([0], 0, costPerSquareMw), hours, [new(null, mw)]);

    /// <summary>The money of some accounts as an expression, at the prices now in the arrays and without price impact.</summary>
    public Linear Sum(Func<string, bool> counts) =>
        Linear.Sum(
            _sales
                .Where(sale => counts(sale.Account))
                .SelectMany(
                    sale => sale.Offers,
                    (sale, offer) => offer.Mw * (sale.Duration * sale.Quote.Prices[sale.Quote.Index])
                )
        );

    public void AddTo(Objective objective, double weight)
    {
        foreach (var (_, _, _, quote, duration, offers, totalMw) in _sales)
        {
            foreach (var offer in offers)
                objective.Add(offer.Mw, weight * duration * quote.Prices[quote.Index]);
            if (totalMw is { } total)
                objective.SubtractSquare(total, weight * duration * quote.Impact);
        }
    }

    /// <summary>The money of a solution at the prices now in the arrays.</summary>
    public IEnumerable<Earning> Earnings(Solution solution)
    {
        foreach (var (account, first, steps, quote, duration, offers, totalMw) in _sales)
        {
            var price = quote.Prices[quote.Index] - (totalMw is { } total ? quote.Impact * solution[total] : 0);
            foreach (var offer in offers)
            {
                for (var step = first; step < first + steps; step++)
                    yield return new(account, step, offer.Store, price * duration * solution[offer.Mw] / steps);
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

namespace StorageEval.Core.Finance;

/// <summary>The measures of yearly cash flows. A measure that does not exist is null.</summary>
/// <param name="Npv">Net present value.</param>
/// <param name="Irrs">Every rate at which it is zero.</param>
/// <param name="IrrNote">Why there is no single internal rate of return, or why it cannot be read as a yield.</param>
/// <param name="Mirr">The modified internal rate of return.</param>
/// <param name="PaybackYears">
/// When the running total turns positive for good, each year's flow being spread over that year.
/// </param>
/// <param name="DiscountedPaybackYear">The year from which the running present value stays at zero or above.</param>
internal sealed record Returns(
    double Npv,
    double[] Irrs,
    string? IrrNote,
    double? Mirr,
    double? PaybackYears,
    int? DiscountedPaybackYear
)
{
    public double? Irr => Irrs is [var only] ? only : null;

    /// <summary>The first flow is at year 0. The MIRR discounts outlays at the discount rate.</summary>
    public static Returns Of(IReadOnlyList<double> flows, double discountRate, double reinvestmentRate)
    {
        double[] discounted = [.. flows.Select((flow, year) => flow * Discounting.Factor(discountRate, year))];
        var irrs = InternalRates.Of(flows);
        return new Returns(
            discounted.Sum(),
            irrs,
            Explain(flows, irrs),
            ModifiedRate(flows, discountRate, reinvestmentRate),
            Payback(flows),
            Payback(discounted) is { } years ? (int)Math.Ceiling(years) : null
        );
    }

    private static string? Explain(IReadOnlyList<double> flows, double[] irrs)
    {
        if (irrs.Length > 1)
        {
            var rates = string.Join(", ", irrs.Select(rate => $"{100 * rate:0.##}%"));
            return $"There are {irrs.Length} IRRs ({rates}), as the flows change sign more than once; "
                + "judge by NPV or MIRR.";
        }

        if (irrs.Length == 1)
        {
            var startsWithGain = flows.First(flow => flow != 0) > 0;
            return startsWithGain
                ? "Gains come before outlays, so the IRR is a cost of borrowing and not a yield; judge by NPV."
                : null;
        }

        if (flows.All(flow => flow >= 0))
            return "There is no IRR: no year has a net outlay, so nothing is invested.";
        if (flows.All(flow => flow <= 0))
            return "There is no IRR: no year has a net gain.";
        var sign = flows.Sum() < 0 ? "negative" : "positive";
        return $"There is no IRR: the NPV is {sign} at every rate.";
    }

    private static double? ModifiedRate(IReadOnlyList<double> flows, double discountRate, double reinvestmentRate)
    {
        var years = flows.Count - 1;
        var outlays = Discounting.PresentValue(discountRate, flows.Select(flow => Math.Max(0, -flow)));
        var gainsAtEnd =
            Discounting.PresentValue(reinvestmentRate, flows.Select(flow => Math.Max(0, flow)))
            / Discounting.Factor(reinvestmentRate, years);
        return outlays > 0 && gainsAtEnd > 0 ? Math.Pow(gainsAtEnd / outlays, 1.0 / years) - 1 : null;
    }

    // The last crossing counts, since a replacement can undo an earlier one.
    private static double? Payback(IReadOnlyList<double> flows)
    {
        // A running total this near zero, as a share of all the flows, is zero but for rounding.
        const double RelativeTolerance = 1e-12;
        var tolerance = RelativeTolerance * flows.Sum(Math.Abs);
        double? payback = 0;
        double total = 0;
        for (var year = 0; year < flows.Count; year++)
        {
            total += flows[year];
            var isInDeficit = total < -tolerance;
            if (isInDeficit)
                payback = null;
            else
                payback ??= year - (Math.Max(0, total) / flows[year]);
        }

        return payback;
    }
}

namespace StorageEval.Core.Finance;

/// <summary>
/// The owner's yearly cash flows in nominal money, line by line from year 0. Money received is positive.
/// </summary>
internal sealed record CashFlowStatement(IReadOnlyList<StatementLine> Lines)
{
    public double[] NetCashFlow => Total(_ => true);

    /// <summary>Adds up lines of the same name. The statements cover the same years.</summary>
    public static CashFlowStatement Sum(IEnumerable<CashFlowStatement> statements)
    {
        var lines = statements.SelectMany(statement => statement.Lines);
        var sums = new List<StatementLine>();
        foreach (var alike in lines.GroupBy(line => (line.Name, line.Kind)))
        {
            var amounts = new CashFlowStatement([.. alike]).NetCashFlow;
            sums.Add(new StatementLine(alike.Key.Name, alike.Key.Kind, amounts));
        }

        return new CashFlowStatement([.. sums]);
    }

    public double[] Total(Func<LineKind, bool> counts)
    {
        // Lines that cancel, as under a loan of the whole cost, must not leave an outlay of rounding error to earn a
        // return on.
        const double Rounding = 1e-13;
        var total = new double[Lines[0].Amounts.Length];
        var size = new double[total.Length];
        foreach (var line in Lines.Where(line => counts(line.Kind)))
        {
            for (var year = 0; year < total.Length; year++)
            {
                total[year] += line.Amounts[year];
                size[year] += Math.Abs(line.Amounts[year]);
            }
        }

        for (var year = 0; year < total.Length; year++)
            total[year] = Math.Abs(total[year]) < Rounding * size[year] ? 0 : total[year];
        return total;
    }

    /// <summary>
    /// Revenue and support over everything else, in present value, so that it is above 1 just when the NPV is positive.
    /// </summary>
    public double? BenefitCostRatio(double rate)
    {
        var benefits = Discounting.PresentValue(rate, Total(kind => kind is LineKind.Revenue or LineKind.Support));
        var costs = -Discounting.PresentValue(rate, Total(kind => kind is not (LineKind.Revenue or LineKind.Support)));
        return costs > 0 ? benefits / costs : null;
    }
}

internal sealed record StatementLine(string Name, LineKind Kind, double[] Amounts);

internal enum LineKind
{
    Revenue,

    /// <summary>Buying, renewing and disposing of equipment.</summary>
    Equipment,

    /// <summary>Operation and maintenance.</summary>
    Operation,

    /// <summary>Grants and tax credits.</summary>
    Support,
    Loan,
    Tax,
}

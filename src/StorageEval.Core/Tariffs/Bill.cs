namespace StorageEval.Core.Tariffs;

/// <summary>A site's bills over a period.</summary>
internal sealed record Bill(MonthlyBill[] Months)
{
    public double Total => Months.Sum(month => month.Total);

    public double TotalOf(ChargeKind kind) => Months.Sum(month => month.TotalOf(kind));
}

/// <summary>One month's bill.</summary>
/// <param name="Month">Such as 2024-01.</param>
/// <param name="Lines">The same lines in the same order for any load under one calendar.</param>
/// <param name="CreditKwh">The net-metering credit left at the month's end, by energy period.</param>
/// <param name="SurplusKwh">The net-metering surplus so far in the year, over all periods.</param>
internal sealed record MonthlyBill(string Month, BillLine[] Lines, double[] CreditKwh, double SurplusKwh)
{
    public double Total => Lines.Sum(line => line.Amount);

    public double TotalOf(ChargeKind kind) => Lines.Where(line => line.Kind == kind).Sum(line => line.Amount);
}

/// <summary>
/// A charge, or with a negative amount a credit. Its quantity is in kW for demand and otherwise in kWh.
/// </summary>
internal sealed record BillLine(ChargeKind Kind, string Name, double Amount, double? Quantity = null)
{
    public const string YearEndSurplus = "year-end surplus";
    public const string YearlyMinimum = "yearly minimum";
}

internal enum ChargeKind
{
    Fixed,
    Energy,
    Demand,
    Export,
    Minimum,
    Rider,
    Tax,
}

using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Retail;

/// <summary>Riders and taxes, which scale what storage saves.</summary>
internal static class Surcharges
{
    /// <summary>Bill = (base × (1 + riders' shares) + kWh × riders' prices) × Π (1 + tax).</summary>
    public static Linear Of(BillingMonth month, BillingCalendar calendar, Linear baseBill, Linear billedKwh)
    {
        var taxFactor = calendar.Taxes.Aggregate(1.0, (factor, tax) => factor * (1 + tax.Share));
        var ridersShare = month.Riders.Sum(rider => rider.ShareOfBase);
        var ridersPerKwh = month.Riders.Sum(rider => rider.PricePerKwh);
        var bill = baseBill * (taxFactor * (1 + ridersShare));
        if (ridersPerKwh != 0)
            bill.Add(billedKwh, taxFactor * ridersPerKwh);
        return bill;
    }
}

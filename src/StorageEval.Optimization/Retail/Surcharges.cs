using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Retail;

/// <summary>Riders and taxes, which scale what storage saves.</summary>
internal static class Surcharges
{
    /// <summary>The base bill with its riders and taxes.</summary>
    public static Linear Of(BillingMonth month, BillingCalendar calendar, Linear baseBill, Linear billedKwh)
    {
        var taxed = calendar.Taxes.Aggregate(1.0, (factor, tax) => factor * (1 + tax.Share));
        var bill = baseBill * (taxed * (1 + month.Riders.Sum(rider => rider.ShareOfBase)));
        return month.Riders.Sum(rider => rider.PricePerKwh) is not 0 and var price
            ? bill.Add(billedKwh, taxed * price)
            : bill;
    }
}

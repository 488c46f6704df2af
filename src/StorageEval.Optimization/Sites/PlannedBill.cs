using StorageEval.Core.Auditing;
using StorageEval.Core.Tariffs;

namespace StorageEval.Optimization.Sites;

/// <summary>
/// A month's bill as a model planned it, and how far above the true bill the solver's gap lets that be.
/// </summary>
internal readonly record struct PlannedBill(int Month, double Amount, double Slack)
{
    /// <summary>Holds it to the calculator's bill with storage.</summary>
    public void Check(Bill without, Bill with, AuditLog log)
    {
        var billed = with.Months[Month];
        var scale = 1 + billed.Lines.Concat(without.Months[Month].Lines).Sum(line => Math.Abs(line.Amount));
        log.Within(billed.Month, "the optimiser's bill", null, Amount, billed.Total, billed.Total + Slack, scale);
    }
}

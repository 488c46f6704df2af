using StorageEval.Core.Tariffs;

namespace StorageEval.Optimization.Sites;

/// <summary>A site's bills and net load with and without storage, and the audit of the optimiser's bills.</summary>
internal sealed record SiteResult(
    Bill Without,
    Bill With,
    double[] NetKw,
    int ExactMonths,
    long AuditChecks,
    string[] AuditViolations
)
{
    /// <summary>The account under which studies report <see cref="Saving"/>.</summary>
    public const string SavingAccount = "bill_savings";

    /// <summary>Whether the exact kernel made any of the plans.</summary>
    public bool UsedKernel { get; init; }

    /// <summary>Whether OR-Tools made any.</summary>
    public bool UsedOrTools { get; init; }

    public double Saving => Without.Total - With.Total;
}

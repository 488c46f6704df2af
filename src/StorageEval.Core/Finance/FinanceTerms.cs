using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Technologies;
using StorageEval.Core.Wear;

namespace StorageEval.Core.Finance;

/// <summary>
/// How a project is paid for, taxed and judged. Its costs and lives, where given, take the place of the technology's.
/// </summary>
internal class FinanceTerms : CostsAndLife
{
    public const int MaxYears = 100;

    [Bounds(1, MaxYears)]
    public int? ProjectYears { get; set; }

    [Bounds(-0.1, 1)]
    public double DiscountRate { get; set; } = 0.15;

    public RateBasis DiscountRateBasis { get; set; } = RateBasis.Nominal;

    [Bounds(-0.1, 1)]
    public double Inflation { get; set; } = 0.025;

    /// <summary>Nominal; what gains earn in the MIRR.</summary>
    [Bounds(-0.1, 1)]
    public double ReinvestmentRate { get; set; } = 0.05;

    /// <summary>A year, above inflation; so are the other escalations.</summary>
    [Bounds(-0.9, 1)]
    public double RevenueEscalation { get; set; }

    /// <summary>In place of <see cref="RevenueEscalation"/> for the services named.</summary>
    [Bounds(-0.9, 1)]
    public Dictionary<string, double>? ServiceEscalation { get; set; }

    [Bounds(-0.9, 1)]
    public double OmEscalation { get; set; }

    [Bounds(-0.9, 1)]
    public double ReplacementEscalation { get; set; }

    /// <summary>The owner's share of the cost after incentives; a loan pays the rest.</summary>
    [Bounds(0, 1)]
    public double DownPaymentShare { get; set; } = 0.3;

    /// <summary>Nominal.</summary>
    [Bounds(0, 1)]
    public double LoanRate { get; set; } = 0.06;

    [Bounds(1, MaxYears)]
    public int? LoanYears { get; set; }

    /// <summary>Limits the loan so that each year's operating income covers its payment this many times.</summary>
    [Bounds(0.1, 100)]
    public double? MinDebtCoverage { get; set; }

    /// <summary>A grant at the start, for each kWh installed.</summary>
    [Bounds(0, MaxUnitCost)]
    public double IncentivePerKwh { get; set; }

    [Bounds(0, MaxUnitCost)]
    public double DisposalCostPerKwh { get; set; }

    /// <summary>Whether the unused life of replaceable equipment is credited at the end.</summary>
    public bool ResidualValue { get; set; }

    public Upkeep Upkeep { get; set; } = Upkeep.Replace;

    public AgeingRule Ageing { get; set; } = AgeingRule.Greater;

    /// <summary>The share of revenue that falls in step with energy capacity; by default the project's own.</summary>
    [Bounds(0, 1)]
    public double? RevenueFadeShare { get; set; }

    public TaxTerms Tax { get; set; } = new();

    internal double NominalDiscountRate =>
        DiscountRateBasis == RateBasis.Nominal ? DiscountRate : Discounting.NominalRate(DiscountRate, Inflation);

    internal double EscalationOf(string service) =>
        ServiceEscalation?.GetValueOrDefault(service, RevenueEscalation) ?? RevenueEscalation;

    internal void CheckServices(IReadOnlyList<string> services, Findings findings)
    {
        foreach (var unknown in ServiceEscalation?.Keys.Except(services) ?? [])
            findings.Refuse(
                PlaceOf(nameof(ServiceEscalation)),
                $"unknown service {Spelling.Quote(unknown)}; the services are {string.Join(", ", services)}."
            );
    }

    internal override void Complete(Findings findings)
    {
        if (LoanYears > ProjectYears)
            findings.Refuse(
                PlaceOf(nameof(LoanYears)),
                $"a loan of {LoanYears} years outlasts the project's {ProjectYears}; "
                    + "lower loan_years or raise project_years."
            );
    }
}

internal enum RateBasis
{
    Nominal,
    Real,
}

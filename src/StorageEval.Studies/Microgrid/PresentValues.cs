using StorageEval.Core.Finance;
using StorageEval.Core.Settings;
using StorageEval.Optimization.Sites.TwoParty;

namespace StorageEval.Studies.Microgrid;

/// <summary>How constant yearly amounts are discounted.</summary>
internal sealed class PresentValueSettings : Section
{
    /// <summary>Real.</summary>
    [Bounds(-0.1, 1)]
    public double DiscountRate { get; set; } = 0.05;

    /// <summary>By default the shortest life of any equipment.</summary>
    [Bounds(1, FinanceTerms.MaxYears)]
    [AlsoSpelt("project_years")]
    public int? Years { get; set; }
}

/// <summary>Something that the owner buys.</summary>
/// <param name="Kind">Battery, PV or building.</param>
/// <param name="Project">Its size and costs; its years are yet to be set.</param>
/// <param name="Store">Its place among the batteries, if it is one.</param>
internal sealed record Equipment(string Kind, Project Project, int? Store = null)
{
    public double? LifeYears => Project.Costs.CalendarLifeYears ?? Project.Costs.PowerLifeYears;
}

/// <summary>What one service or cost is worth to each party; a cost is negative.</summary>
internal sealed record PresentValueLine(string Name, double Utility, double Customer)
{
    public double Total => Utility + Customer;
}

/// <summary>A party's present values, or those of both.</summary>
internal readonly record struct Balance(double Benefits, double Costs)
{
    public double Net => Benefits - Costs;

    public double? Ratio => Costs > 0 ? Benefits / Costs : null;
}

/// <summary>A microgrid's benefits and costs over its years, by line and party.</summary>
internal sealed class PresentValues
{
    /// <param name="settings">The rate and the years.</param>
    /// <param name="yearly">The services' values in a year.</param>
    /// <param name="equipment">What is bought, with a year's use.</param>
    /// <param name="owner">Who pays for it.</param>
    /// <param name="utilityPaysCustomer">Whether what the customer gains is counted as the utility's loss.</param>
    public PresentValues(
        PresentValueSettings settings,
        IEnumerable<ServiceValue> yearly,
        IReadOnlyList<Equipment> equipment,
        Party owner,
        bool utilityPaysCustomer
    )
    {
        Years = settings.Years
            ?? Math.Clamp(
                (int)(equipment.Min(item => item.LifeYears) ?? FinanceTerms.MaxYears),
                1,
                FinanceTerms.MaxYears
            );
        var annuity = Discounting.Annuity(settings.DiscountRate, Years);
        Services =
        [
            .. yearly.Select(value =>
                value.Party == Party.Utility
                    ? new PresentValueLine(value.Service, annuity * value.Amount, 0)
                    : new PresentValueLine(
                        value.Service,
                        utilityPaysCustomer ? 0 - (annuity * value.Amount) : 0,
                        annuity * value.Amount
                    )
            ),
        ];

        var terms = new FinanceTerms
        {
            DiscountRate = settings.DiscountRate,
            Inflation = 0,
            DownPaymentShare = 1,
            ResidualValue = true,
        };
        Costs =
        [
            .. from kind in equipment.GroupBy(item => item.Kind)
            let statement = CashFlowStatement.Sum(
                kind.Select(item => new Appraisal(item.Project with { Years = Years }, terms).Statement)
            )
            from line in new[] { (Name: "capital", Kind: LineKind.Equipment), (Name: "om", Kind: LineKind.Operation) }
            let amount = Discounting.PresentValue(settings.DiscountRate, statement.Total(found => found == line.Kind))
            select new PresentValueLine(
                $"{kind.Key}_{line.Name}",
                owner == Party.Utility ? amount : 0,
                owner == Party.Customer ? amount : 0
            ),
        ];
    }

    public int Years { get; }

    public PresentValueLine[] Services { get; }

    /// <summary>Capital is net of the life left at the end, and includes replacements.</summary>
    public PresentValueLine[] Costs { get; }

    /// <summary>The sums of one column. A service that loses money counts among the costs.</summary>
    public Balance BalanceOf(Func<PresentValueLine, double> column) =>
        new(
            Services.Sum(line => Math.Max(0, column(line))),
            Services.Sum(line => Math.Max(0, -column(line))) - Costs.Sum(column)
        );
}

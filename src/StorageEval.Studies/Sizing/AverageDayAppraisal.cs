using StorageEval.Core.Finance;
using StorageEval.Core.Technologies;
using StorageEval.Core.Wear;
using StorageEval.Optimization.Sites;

namespace StorageEval.Studies.Sizing;

/// <summary>
/// Values a store that moves each average day's surplus to later. Its size is the energy that it can deliver in a day.
/// </summary>
internal sealed class AverageDayAppraisal
{
    private readonly AverageDaySizing _study;
    private readonly Technology _technology;
    private readonly double _rate;
    private readonly double _carbonPerKwh;
    private readonly ProjectDay[] _days;

    /// <param name="study">The days and terms.</param>
    /// <param name="technology">As it is in this case.</param>
    /// <param name="changes">The case.</param>
    public AverageDayAppraisal(AverageDaySizing study, Technology technology, Sensitivity changes)
    {
        _study = study;
        _technology = technology;
        _rate = changes.DiscountRate ?? study.Settings.DiscountRate;
        _carbonPerKwh = (changes.CarbonPricePerTonne ?? study.CarbonPricePerTonne) * (study.Co2KgPerMwh ?? 0) / 1e6;
        _days =
        [
            .. Enumerable
                .Range(1, study.Settings.Years)
                .SelectMany(_ => study.Days, (year, day) => InYear(day, year, changes)),
        ];
    }

    private bool IsSource => _study.Settings.Convention == AverageDayConvention.Source;

    private double Efficiency => _technology.RoundTripEfficiency!.Value;

    private double Hours => _study.Settings.DischargeHours;

    private double VariableOmPerKwh => (_technology.VariableOmPerMwh ?? 0) / 1000;

    /// <summary>The energy to buy at first for each kWh delivered.</summary>
    public static double BoughtPerKwh(Technology technology) =>
        Math.Max(technology.OversizeFactor ?? 1, 1 / ChargeWindow(technology)) / (technology.RoundTripEfficiency ?? 1);

    /// <summary>The share of its nameplate energy that can be used.</summary>
    public static double ChargeWindow(Technology technology) => (technology.MaxSoc ?? 1) - (technology.MinSoc ?? 0);

    /// <summary>Every size at which the NPV's slope can change, and so every size that can be the best.</summary>
    public IEnumerable<double> KinksKwh() =>
        _days.SelectMany(day => IsSource ? [day.SurplusKwh] : day.Limits.KinksKwh());

    public AppraisedSize At(double energyKwh)
    {
        var years = _study.Settings.Years;
        var savings = new double[years + 1];
        var carbon = new double[years + 1];
        var deliveredKwh = new double[years + 1];
        foreach (var day in _days)
        {
            var (inUseKwh, otherKwh) = IsSource
                ? (Math.Min(energyKwh, day.SurplusKwh), 0)
                : day.Limits.Delivered(energyKwh);
            var kwh = (inUseKwh + otherKwh) * day.Count;
            deliveredKwh[day.Year] += kwh;
            savings[day.Year] +=
                ((inUseKwh * day.Count * day.InUsePerKwh) + (otherKwh * day.Count * day.OtherPerKwh)) * day.Discount;
            carbon[day.Year] += kwh * _carbonPerKwh * day.Discount;
        }

        var project = new Project
        {
            PowerKw = energyKwh / Hours,
            EnergyKwh = energyKwh * BoughtPerKwh(_technology),
            Costs = _technology,
            Years = years,
            Revenue = [],
        };
        DiscountedLine[] lines =
        [
            new(FinanceNames.RevenueOf(SiteResult.SavingAccount), IsRevenue: true, savings),
            new(FinanceNames.RevenueOf(SizingAccounts.Carbon), IsRevenue: true, carbon),
            .. CostLines(project, energyKwh, deliveredKwh),
        ];
        return new(
            new(project.PowerKw, energyKwh),
            lines,
            project.CapitalCost,
            deliveredKwh[1],
            deliveredKwh[1] * _study.Co2KgPerMwh / 1e6
        );
    }

    private ProjectDay InYear(AverageDay day, int year, Sensitivity changes)
    {
        var terms = _study.Settings;
        var netKw = day.NetGenerationKw(
            changes.PvScale,
            changes.LoadScale * Math.Pow(1 + (changes.DemandGrowth ?? terms.DemandGrowth), year - 1)
        );
        var inUsePerKwh = ValuePerKwh(day.RatePerKwh);
        var otherPerKwh = ValuePerKwh(day.OtherRatePerKwh);
        var discount = IsSource
            ? Discounting.Factor(_rate / 12, (12 * (year - 1)) + day.Month)
            : Discounting.Factor(_rate, year);
        Spell[] surplus = [.. netKw.Where(kw => kw > 0).Order().Select(kw => new Spell(kw, 1))];
        var limits = new SurplusDay(
            surplus,
            Imports(inUsePerKwh, day.UseShare),
            Imports(otherPerKwh, day.UseShare.Select(share => 1 - share)),
            Efficiency,
            Hours
        );
        return new(year, day.DaysInMonth, surplus.Sum(spell => spell.Kw), limits, inUsePerKwh, otherPerKwh, discount);

        double ValuePerKwh(double rate) =>
            (rate - (day.CreditPerKwh / (IsSource ? 1 : Efficiency)))
            * Math.Pow(1 + (changes.PriceGrowth ?? terms.PriceGrowth), year - 1);

        // An owner would not run the store at a loss.
        Spell[] Imports(double valuePerKwh, IEnumerable<double> hours) =>
            valuePerKwh + _carbonPerKwh > VariableOmPerKwh
                ?
                [
                    .. netKw
                        .Zip(hours, (kw, share) => new Spell(-kw, share))
                        .Where(spell => spell is { Kw: > 0, Hours: > 0 }),
                ]
                : [];
    }

    private IEnumerable<DiscountedLine> CostLines(Project project, double energyKwh, double[] deliveredKwh)
    {
        // The oversize is bought once; a replacement covers only the losses and the charge window.
        var newCells = (
            project with
            {
                EnergyKwh = energyKwh / Efficiency / ChargeWindow(_technology),
            }
        ).ReplacementCost;
        var cells = LifePlan.Of(new Ageing(1 / _technology.CalendarLifeYears ?? 0, 1), Upkeep.Replace, project.Years);
        var power = LifePlan.Of(new Ageing(1 / _technology.PowerLifeYears ?? 0, 1), Upkeep.Replace, project.Years);
        var everyDayKwh = energyKwh * _study.Days.Sum(day => day.DaysInMonth);
        yield return Cost("capital", year => year == 0 ? project.CapitalCost : 0);
        yield return Cost("fixed_om", year => year == 0 ? 0 : project.FixedOm);
        yield return Cost("variable_om", year =>
            VariableOmPerKwh * (IsSource && year > 0 ? everyDayKwh : deliveredKwh[year])
        );
        yield return Cost("replacement", year => IsSource
                ? year == Math.Ceiling(_technology.CalendarLifeYears ?? double.PositiveInfinity)
                    ? newCells
                    : 0
                : (cells.Bought[year] * newCells) + (power.Bought[year] * project.PowerCost));
        yield return Cost("residual_value", year =>
            !IsSource && year == project.Years
                ? -(cells.UnusedShare * newCells) - (power.UnusedShare * project.PowerCost)
                : 0
        );

        DiscountedLine Cost(string name, Func<int, double> amount) =>
            new(
                name,
                IsRevenue: false,
                [
                    .. Enumerable
                        .Range(0, project.Years + 1)
                        .Select(year => 0 - (amount(year) * Discounting.Factor(_rate, year))),
                ]
            );
    }

    /// <summary>
    /// An average day in one year of the project, and what a kWh delivered is worth in the hours of use and outside
    /// them.
    /// </summary>
    private sealed record ProjectDay(
        int Year,
        double Count,
        double SurplusKwh,
        SurplusDay Limits,
        double InUsePerKwh,
        double OtherPerKwh,
        double Discount
    );
}

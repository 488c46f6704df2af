using StorageEval.Core.Finance;
using StorageEval.Core.Technologies;

namespace StorageEval.Studies.RenewableMix;

/// <summary>
/// The cost model. Capital and upkeep are both scaled by the horizon over the equipment's life, with no discounted
/// replacements.
/// </summary>
internal sealed class MixCosts(MixCostSettings settings)
{
    private const double HoursPerYear = 8760;

    private readonly double _annuity = Discounting.Annuity(settings.DiscountRate, settings.Years);

    public double PerMw(Technology technology) =>
        PresentCost(
            technology.PowerCostPerKw,
            technology.FixedOmPerKwYear,
            technology.PowerLifeYears ?? technology.CalendarLifeYears
        );

    public double PerMwh(Technology technology) =>
        PresentCost(
            technology.EnergyCostPerKwh,
            technology.FixedOmPerKwhYear,
            technology.CalendarLifeYears ?? technology.PowerLifeYears
        );

    /// <summary>The powers are means over the scored steps.</summary>
    public ElectricityCost OfElectricity(double netPresentCost, double loadMw, double backupMw, double heatMw) =>
        new(
            Equipment: netPresentCost / (_annuity * HoursPerYear * loadMw),
            Backup: settings.BackupPricePerMwh * backupMw / loadMw,
            External: settings.ExternalCostPerMwh * backupMw / loadMw,
            GasCredit: (settings.Gas?.PricePerMwh ?? 0) * heatMw / loadMw
        );

    private double PresentCost(double? capitalPerKilo, double? upkeepPerKiloYear, double? lifeYears) =>
        1000
        * ((capitalPerKilo ?? 0) + ((upkeepPerKiloYear ?? 0) * _annuity))
        * settings.Years
        / (lifeYears ?? settings.Years);
}

/// <summary>Each part is per MWh of load.</summary>
internal readonly record struct ElectricityCost(double Equipment, double Backup, double External, double GasCredit)
{
    public double Total => Equipment + Backup + External;
}

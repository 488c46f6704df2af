using StorageEval.Core.Settings;

namespace StorageEval.Studies.DemandResponse;

/// <summary>
/// Reserve from loads lets part-loaded gas plants switch off. Others take over their energy, so only their no-load
/// emissions are saved.
/// </summary>
internal sealed class CarbonCase : Section
{
    private const double HoursPerYear = 8760;

    public string Name { get; set; } = "base";

    /// <summary>The reserve that loads take over.</summary>
    [Bounds(0, 1e6)]
    public required double ReserveMw { get; set; }

    [Bounds(0.1, 1e5)]
    public double ReservePerPlantMw { get; set; } = 50;

    [Bounds(0, 1e4)]
    public double NoLoadTonnesPerHour { get; set; } = 17.5;

    /// <summary>The hours in which reserve alters dispatch; by default those with a price above the lowest.</summary>
    [Bounds(0, 1)]
    public double? ShareOfHours { get; set; }

    internal double PlantsSwitchedOff => ReserveMw / ReservePerPlantMw;

    internal double TonnesPerYear => PlantsSwitchedOff * NoLoadTonnesPerHour * ShareOfHours!.Value * HoursPerYear;
}

namespace StorageEval.Core.Emissions;

/// <summary>What storage adds to a pollutant's emissions.</summary>
/// <param name="Pollutant">Which.</param>
/// <param name="LossesKg">From energy charged and not given back, at the mean factor of charging.</param>
/// <param name="TimingKg">From moving the energy delivered between hours with different factors.</param>
/// <param name="KgPerMwh">The net for each MWh delivered; null if next to nothing was.</param>
internal sealed record NetEmission(Pollutant Pollutant, double LossesKg, double TimingKg, double? KgPerMwh)
{
    public double NetKg => LossesKg + TimingKg;
}

/// <summary>Adds up what storage charges and discharges, weighted by marginal factors (Fisher 2017, chapter 3).</summary>
internal sealed class EmissionAccount(EmissionFactors factors)
{
    // Below this share of the energy charged, a rate per MWh delivered would only magnify noise.
    private const double LeastDeliveredShare = 0.01;

    private readonly double[] _causedKg = new double[factors.Pollutants.Length];
    private readonly double[] _avoidedKg = new double[factors.Pollutants.Length];
    private double _chargedMwh;
    private double _dischargedMwh;

    /// <summary>The carbon price times net CO2; null without a price.</summary>
    public double? CarbonCost { get; private set; } = factors.CarbonPricePerMwh is null ? null : 0;

    /// <summary>Energy at the grid side in one step of the factors' timeline, for one store or many.</summary>
    public void Add(int step, double chargedMwh, double dischargedMwh)
    {
        (_chargedMwh, _dischargedMwh) = (_chargedMwh + chargedMwh, _dischargedMwh + dischargedMwh);
        CarbonCost += factors.CarbonPricePerMwh?[step] * (chargedMwh - dischargedMwh);
        for (var index = 0; index < _causedKg.Length; index++)
        {
            _causedKg[index] += factors.Pollutants[index].KgPerMwh[step] * chargedMwh;
            _avoidedKg[index] += factors.Pollutants[index].KgPerMwh[step] * dischargedMwh;
        }
    }

    /// <summary>What storage adds to the output of a clean plant beside it. A gain is charging that emits nothing; a loss is discharge that avoids nothing.</summary>
    public void AddPlantOutput(int step, double addedMwh)
    {
        CarbonCost -= factors.CarbonPricePerMwh?[step] * addedMwh;
        for (var index = 0; index < _causedKg.Length; index++)
            (addedMwh > 0 ? _causedKg : _avoidedKg)[index] -=
                factors.Pollutants[index].KgPerMwh[step] * Math.Abs(addedMwh);
    }

    public SavedEmissions Save() => new([.. _causedKg], [.. _avoidedKg], _chargedMwh, _dischargedMwh, CarbonCost);

    public void Restore(SavedEmissions saved)
    {
        saved.CausedKg.CopyTo(_causedKg, 0);
        saved.AvoidedKg.CopyTo(_avoidedKg, 0);
        _chargedMwh = saved.ChargedMwh;
        _dischargedMwh = saved.DischargedMwh;
        CarbonCost = saved.CarbonCost;
    }

    public IReadOnlyList<NetEmission> Net() =>
        [
            .. factors.Pollutants.Select(
                (pollutant, index) =>
                {
                    var netKg = _causedKg[index] - _avoidedKg[index];
                    var lossesKg =
                        _chargedMwh > 0 ? _causedKg[index] / _chargedMwh * (_chargedMwh - _dischargedMwh) : 0;
                    return new NetEmission(
                        pollutant,
                        lossesKg,
                        netKg - lossesKg,
                        _dischargedMwh > Math.Max(1e-9, LeastDeliveredShare * _chargedMwh)
                            ? netKg / _dischargedMwh
                            : null
                    );
                }
            ),
        ];
}

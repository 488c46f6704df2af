using StorageEval.Core.Emissions;
using StorageEval.Core.Series;
using StorageEval.Core.Time;

namespace StorageEval.Studies.Common.Emissions;

/// <summary>Reads emission factors. They must cover the study's period, and do not change it or its step.</summary>
internal static class EmissionInput
{
    // Far below any grid's CO2 in kg/MWh, and above any in lb/kWh or t/MWh.
    private const double LeastPlausibleCo2 = 5;

    /// <summary>The factors on the timeline; null without the section, or after reporting a problem.</summary>
    public static EmissionFactors? Read(EmissionSettings? settings, StudyInputs inputs, Timeline timeline)
    {
        if (settings is null)
            return null;
        var problemsBefore = inputs.Findings.ProblemCount;
        var co2 = Read("co2", "CO2", settings.Co2KgPerMwh);
        Pollutant?[] given = [co2, Read("nox", "NOx", settings.NoxKgPerMwh), Read("so2", "SO2", settings.So2KgPerMwh)];
        if (inputs.Findings.ProblemCount > problemsBefore)
            return null;
        if (co2?.KgPerMwh.Average(Math.Abs) is > 0 and < LeastPlausibleCo2 and var mean)
            inputs.Findings.Warn(
                $"co2_kg_per_mwh averages {mean:G3}, which looks like another unit. Use 'scale: "
                    + "453.59237' for lb/kWh, or 'scale: 1000' for t/MWh."
            );
        var price = settings.CarbonPricePerTonne;
        return new(
            [.. given.OfType<Pollutant>()],
            price > 0 ? [.. co2!.KgPerMwh.Select(kg => kg / 1000 * price)] : null
        );

        Pollutant? Read(string key, string label, SeriesSettings? series) =>
            series is not null && inputs.Read(series, Quantity.Plain)?.On(timeline) is { } values
                ? new(key, label, values)
                : null;
    }
}

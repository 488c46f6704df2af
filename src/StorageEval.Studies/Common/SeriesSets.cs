using StorageEval.Core.Input;
using StorageEval.Core.Series;

namespace StorageEval.Studies.Common;

/// <summary>Reads many series at once, such as a market's nodes or a fleet's meters.</summary>
internal static class SeriesSets
{
    /// <summary>Each series in the files, in the order of their names; null after reporting a problem.</summary>
    public static IReadOnlyList<(string Name, InputSeries Series)>? ReadEach(
        this StudyInputs inputs,
        SeriesSettings settings,
        Quantity quantity
    ) =>
        inputs.Findings.Attempt(() =>
        {
            if (settings.File is null)
                throw new InputException(
                    settings.Place,
                    "expected a 'file' that holds a series for each node or meter."
                );
            return inputs
                .Files.ReadEachSeries(settings, quantity, inputs.Scenario.Timezone, inputs.Findings)
                .Select(one => (one.Name, new InputSeries(settings, one.Series, inputs.Findings) { Part = one.Name }))
                .ToList();
        });
}

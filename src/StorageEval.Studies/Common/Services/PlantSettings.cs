using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Common.Services;

/// <summary>A generator that shares the storage's connection.</summary>
internal sealed class PlantSettings : Section
{
    /// <summary>Before any curtailment.</summary>
    public required SeriesSettings OutputMw { get; set; }

    internal OnTimeline<PlantService> Read(SeriesSet series)
    {
        var output = series.Read(OutputMw, Quantity.PowerMw);
        return timeline =>
        {
            var outputMw = output(timeline);
            if (outputMw.Sum() < 0)
                series.Inputs.Findings.Refuse(
                    OutputMw.Place,
                    "'output_mw' is negative on the whole; generation is positive, so set 'scale: -1'."
                );
            else if (outputMw.Count(mw => mw < 0) is > 0 and var negative)
                series.Inputs.Findings.Warn(
                    $"The plant's output_mw is negative in {negative:N0} interval(s), which are taken as zero."
                );
            return new(Array.ConvertAll(outputMw, mw => Math.Max(0, mw)));
        };
    }
}

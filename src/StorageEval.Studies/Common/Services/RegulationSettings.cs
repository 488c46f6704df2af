using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Common.Services;

/// <summary>Symmetric regulation that follows a signal.</summary>
internal sealed class RegulationSettings : MarketServiceSettings
{
    // Four years at two seconds.
    private const long MaxSamples = 64_000_000;

    /// <summary>Per MW of award and hour.</summary>
    public required SeriesSettings Prices { get; set; }

    /// <summary>Per MW of award and hour, times the score.</summary>
    public SeriesSettings PerformancePrices { get; set; } = new() { Value = 0 };

    /// <summary>Multiplies the performance price.</summary>
    public SeriesSettings MileageRatio { get; set; } = new() { Value = 1 };

    /// <summary>From -1 to 1; positive asks for discharge.</summary>
    public required SeriesSettings Signal { get; set; }

    [Bounds(0, 1)]
    public double MinScore { get; set; } = 0.7;

    [Bounds(0, 1000)]
    public double SustainHours { get; set; }

    /// <summary>Whether the energy that the response moves is bought and sold.</summary>
    public bool SettleEnergy { get; set; } = true;

    internal OnTimeline<(RegulationInput Input, RegulationSignal Signal)> Read(SeriesSet series)
    {
        var prices = series.Read(Prices, Quantity.PricePerMwh);
        var performancePrices = series.Read(PerformancePrices, Quantity.PricePerMwh);
        var mileageRatios = series.Read(MileageRatio, Quantity.Plain, min: 0);
        var source = series.ReadAtOwnStep(Signal, Quantity.Plain);
        return timeline =>
        {
            var signal = Sample(source!, timeline, series);
            SignalMeans[] means =
            [
                .. Enumerable.Range(0, timeline.Count).Select(step => SignalMeans.Of(signal.In(step))),
            ];
            return (
                new(
                    new(MinScore, SustainHours, SettleEnergy),
                    means,
                    prices(timeline),
                    performancePrices(timeline),
                    mileageRatios(timeline),
                    PriceImpact
                ),
                signal
            );
        };
    }

    private RegulationSignal Sample(InputSeries source, Timeline timeline, SeriesSet series)
    {
        var step = Steps.Common(source.Step ?? timeline.Step, timeline.Step);
        var perStep = (int)(Steps.Seconds(timeline.Step) / Steps.Seconds(step));
        if ((long)perStep * timeline.Count > MaxSamples)
        {
            series.Inputs.Findings.Refuse(
                Signal.Place,
                $"the period holds {(long)perStep * timeline.Count:N0} samples of the signal; "
                    + $"the limit is {MaxSamples:N0}. Shorten 'period'."
            );
        }
        else
        {
            var sampled = timeline.WithStep(step);
            series.Inputs.Memory.ReserveSeries(1, sampled, "use a shorter 'period' for the regulation 'signal'");
            if (source.On(sampled) is { } samples)
                return new(series.Checked(samples, Signal, sampled, -1, 1), perStep);
        }

        return new(new double[timeline.Count], 1);
    }
}

/// <summary>A regulation signal over a whole period, with the same number of samples in each step.</summary>
internal sealed record RegulationSignal(double[] Samples, int PerStep)
{
    public ReadOnlySpan<double> In(int step) => Samples.AsSpan(step * PerStep, PerStep);
}

using StorageEval.Core.Assets;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.Sizing;

/// <summary>The outages that the site must ride through.</summary>
internal sealed class SurvivalTargetSettings : Section
{
    [Bounds(0, OutageTimes.MaxHours, AboveMin = true)]
    public required double Hours { get; set; }

    /// <summary>The share of outages, one starting in every hour, that must be survived.</summary>
    [Bounds(0, 1, AboveMin = true)]
    public double Target { get; set; } = 0.9;

    /// <summary>The share of the load that must be served; the rest is shed.</summary>
    [Bounds(0, 1, AboveMin = true)]
    public double ServedShare { get; set; } = 1;

    internal SurvivalTarget On(Timeline timeline, Findings findings) =>
        new(
            OutageTimes.StartsIn(timeline),
            OutageTimes.StepsIn(Hours, timeline, PlaceOf(nameof(Hours)), findings),
            timeline.StepHours,
            Target,
            ServedShare
        );
}

/// <summary>A survivability target on a timeline.</summary>
internal sealed record SurvivalTarget(int[] Starts, int Steps, double StepHours, double Target, double ServedShare)
{
    /// <summary>
    /// The least stored energy with which enough outages are survived; infinite if the power is too low.
    /// </summary>
    /// <param name="store">Gives the losses.</param>
    /// <param name="powerKw">Its rating.</param>
    /// <param name="deficitKw">By step, the load to be served less generation.</param>
    public double ReserveKwh(StorageAsset store, double powerKw, double[] deficitKw)
    {
        var kept = store.KeptOver(StepHours);
        var drainedKwh = Array.ConvertAll(deficitKw, kw =>
            kw > powerKw ? double.PositiveInfinity : -store.StoredMwhAt(Math.Max(kw, -powerKw), StepHours)
        );
        var needsKwh = Array.ConvertAll(Starts, start =>
        {
            // Backwards from the end. The reserve is also all the room that surplus can count on, so it covers the
            // greatest need.
            var neededKwh = 0.0;
            var greatestKwh = 0.0;
            for (var step = start + Steps - 1; step >= start; step--)
            {
                neededKwh = Math.Max(0, neededKwh + drainedKwh[step % drainedKwh.Length]) / kept;
                greatestKwh = Math.Max(greatestKwh, neededKwh);
            }

            return greatestKwh;
        });
        Array.Sort(needsKwh);
        return needsKwh[Math.Max(1, (int)Math.Ceiling((Target * Starts.Length) - 1e-9)) - 1];
    }
}

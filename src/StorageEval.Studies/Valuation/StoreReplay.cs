using StorageEval.Core.Assets;
using StorageEval.Core.Wear;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Common.Services;

namespace StorageEval.Studies.Valuation;

/// <summary>
/// One store's plan, run against every sample of the signal. Schedule and response net out at the terminals, and power
/// is cut where the store is full or empty. Nothing is planned again, so a drift in stored energy carries on.
/// </summary>
internal sealed class StoreReplay
{
    private readonly StorageAsset _asset;
    private readonly double _sampleHours;
    private readonly double _keptPerSample;
    private readonly List<double> _turnsMwh = [];
    private double _socMwh;
    private bool _isRising;

    public StoreReplay(
        Schedule schedule,
        RegulationInput regulation,
        RegulationSignal signal,
        StorageAsset asset,
        int store,
        double stepHours
    )
    {
        _asset = asset;
        _sampleHours = stepHours / signal.PerStep;
        _socMwh = asset.InitialMwh;
        _keptPerSample = asset.KeptOver(_sampleHours);
        var awardMw = Of(RegulationService.Account);
        var inMw = Of(Quantities.In);
        var outMw = Of(Quantities.Out);
        var followedUpMw = Of(RegulationService.FollowedUp);
        var followedDownMw = Of(RegulationService.FollowedDown);
        var (peakUpMw, peakDownMw) = regulation.Clipped is null
            ? (awardMw, awardMw)
            : (Of(RegulationService.PeakUp), Of(RegulationService.PeakDown));
        Steps = new ReplayedStep[schedule.Steps];
        for (var step = 0; step < Steps.Length; step++)
        {
            var upMw = followedUpMw[step] * regulation.Signal[step].Up;
            var downMw = followedDownMw[step] * regulation.Signal[step].Down;
            var up = Response.Fit(signal.In(step), awardMw[step], peakUpMw[step], upMw);
            var down = Response.Fit(signal.In(step), -awardMw[step], peakDownMw[step], downMw);
            var askedMw = awardMw[step] * (regulation.Signal[step].Up + regulation.Signal[step].Down);
            Steps[step] = Run(signal.In(step), awardMw[step], up, down, inMw[step] - downMw, outMw[step] - upMw) with
            {
                PlannedScore = askedMw > Dust ? Math.Min(1, (upMw + downMw) / askedMw) : 1,
            };
        }

        double[] Of(string quantity) => schedule.Quantity(quantity, store);
    }

    public ReplayedStep[] Steps { get; }

    /// <summary>Power this small is rounding error.</summary>
    public double Dust => 1e-7 * _asset.DischargeMw;

    /// <summary>Counts the cycles in a history of stored energy.</summary>
    public static Rainflow Cycles(StorageAsset asset, IEnumerable<double> socMwh)
    {
        var cycles = new Rainflow();
        foreach (var heldMwh in socMwh.Prepend(asset.InitialMwh))
            cycles.Add(heldMwh / asset.EnergyMwh);
        return cycles;
    }

    private ReplayedStep Run(
        ReadOnlySpan<double> signal,
        double awardMw,
        Response up,
        Response down,
        double baseInMw,
        double baseOutMw
    )
    {
        // Reserves called in both directions come at different times, so they lose energy although their means cancel.
        var baseMw = baseOutMw - baseInMw;
        var cycledMw = Math.Max(0, Math.Min(baseInMw, baseOutMw));
        var lostMwh = cycledMw * _sampleHours * (1 / _asset.DischargeEfficiency - _asset.ChargeEfficiency);
        var inSum = 0.0;
        var outSum = 0.0;
        var responseSum = 0.0;
        var askedSum = 0.0;
        var errorSum = 0.0;
        _turnsMwh.Clear();
        foreach (var sample in signal)
        {
            var askedMw = awardMw * sample;
            var wantedMw = askedMw > 0 ? up.To(askedMw) : -down.To(-askedMw);
            var netMw = Move(baseMw + wantedMw, lostMwh);
            inSum = inSum + Math.Max(0, -netMw);
            outSum = outSum + Math.Max(0, netMw);

            // A cut falls on the response first, and then on the schedule.
            responseSum += Math.Clamp(netMw - baseMw, Math.Min(0, wantedMw), Math.Max(0, wantedMw));
            askedSum = askedSum + Math.Abs(askedMw);
            errorSum = errorSum + Math.Abs(baseMw + askedMw - netMw);
        }

        var score = askedSum > Dust * signal.Length ? Math.Max(0, 1 - errorSum / askedSum) : 1;
        return new(
            awardMw,
            cycledMw + inSum / signal.Length,
            cycledMw + outSum / signal.Length,
            responseSum / signal.Length,
            score,
            [.. _turnsMwh, _socMwh]
        );
    }

    /// <summary>Runs at a power for one sample, or at as much of it as the store allows, and returns that.</summary>
    private double Move(double wantedMw, double lostMwh)
    {
        var idleMwh = _socMwh * _keptPerSample - lostMwh;
        var wantedMwh = idleMwh + _asset.StoredMwhAt(wantedMw, _sampleHours);
        var closingMwh = Math.Clamp(wantedMwh, _asset.MinMwh, _asset.MaxMwh);
        if (closingMwh != _socMwh && closingMwh > _socMwh != _isRising)
        {
            _turnsMwh.Add(_socMwh);
            _isRising = !_isRising;
        }

        _socMwh = closingMwh;
        return closingMwh == wantedMwh ? wantedMw : _asset.NetMwToStore(closingMwh - idleMwh, _sampleHours);
    }

    /// <summary>The response in one direction: the request, cut off at a peak, times a share.</summary>
    private readonly record struct Response(double PeakMw, double Share)
    {
        /// <summary>The share that gives the planned mean. A negative award picks the downward requests.</summary>
        public static Response Fit(ReadOnlySpan<double> signal, double awardMw, double peakMw, double meanMw)
        {
            var sumMw = 0.0;
            foreach (var sample in signal)
                sumMw += Math.Clamp(awardMw * sample, 0, peakMw);
            return new(peakMw, sumMw > 0 ? Math.Min(1, meanMw * signal.Length / sumMw) : 0);
        }

        public double To(double askedMw) => Share * Math.Min(askedMw, PeakMw);
    }
}

/// <summary>What a store achieved in a step. Powers are means.</summary>
/// <param name="AwardMw">The regulation sold.</param>
/// <param name="InMw">Charging.</param>
/// <param name="OutMw">Discharging.</param>
/// <param name="ResponseMw">The net response to the signal.</param>
/// <param name="Score">One less the error over the request.</param>
/// <param name="TurnsMwh">Stored energy wherever it turned, and last at the step's end.</param>
internal readonly record struct ReplayedStep(
    double AwardMw,
    double InMw,
    double OutMw,
    double ResponseMw,
    double Score,
    double[] TurnsMwh
)
{
    public double PlannedScore { get; init; }

    public double NetMw => OutMw - InMw;
}

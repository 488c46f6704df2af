using System.Runtime.CompilerServices;

namespace StorageEval.Studies.RenewableMix;

/// <summary>
/// What happens in a step. Storage power is positive when discharging, and stored energy is that at the end.
/// </summary>
internal readonly record struct MixStep(
    double LoadMw,
    double GenerationMw,
    double StorageMw,
    double SpillMw,
    double BackupMw,
    double SocMwh
)
{
    public bool IsCovered => BackupMw <= MixWeather.Dust * LoadMw;
}

/// <summary>
/// Follows one mix from an empty store: a surplus charges it, and a deficit drains it even where that cannot cover the
/// step.
/// </summary>
internal struct MixDispatch(MixProblem problem, int[] mix)
{
    private readonly MixWeather _weather = problem.Weather;
    private readonly double[] _sourceMw = [.. problem.Sources.Zip(mix, (source, level) => source.SizeAt(level))];
    private readonly double _powerMw = problem.Store.UsableMw(mix[^1]);
    private readonly double _energyMwh = problem.Store.UsableMwh(mix[^2]);
    private readonly double _kept = problem.Store.KeptOver(problem.Weather.StepHours);
    private readonly double _chargeMwPerMwh = 1 / problem.Weather.StepHours;
    private readonly double _dischargeMwPerMwh = problem.Store.RoundTripEfficiency / problem.Weather.StepHours;
    private readonly double _drawnMwhPerMw = problem.Weather.StepHours / problem.Store.RoundTripEfficiency;
    private double _socMwh;

    /// <summary>Every step, the warm-up included.</summary>
    public static MixStep[] Steps(MixProblem problem, int[] mix)
    {
        var dispatch = new MixDispatch(problem, mix);
        var steps = new MixStep[problem.Weather.LoadMw.Length];
        for (var step = 0; step < steps.Length; step++)
            steps[step] = dispatch.Advance(step);
        return steps;
    }

    public static int CoveredSteps(MixProblem problem, int[] mix)
    {
        var dispatch = new MixDispatch(problem, mix);
        var weather = problem.Weather;
        var covered = 0;
        for (var step = 0; step < weather.LoadMw.Length; step++)
            covered += dispatch.Advance(step).IsCovered && step >= weather.WarmUpSteps ? 1 : 0;
        return covered;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private MixStep Advance(int step)
    {
        var loadMw = _weather.LoadMw[step];
        var generationMw = 0.0;
        for (var source = 0; source < _sourceMw.Length; source++)
            generationMw += _sourceMw[source] * _weather.Factors[source][step];

        if (generationMw >= loadMw)
        {
            var chargeMw = double.MinNative(
                double.MinNative(generationMw - loadMw, _powerMw),
                (_energyMwh - _socMwh) * _chargeMwPerMwh
            );
            _socMwh = double.MinNative(_socMwh + (chargeMw * _weather.StepHours), _energyMwh) * _kept;
            return new MixStep(loadMw, generationMw, -chargeMw, generationMw - loadMw - chargeMw, 0, _socMwh);
        }

        var outMw = double.MinNative(double.MinNative(loadMw - generationMw, _powerMw), _socMwh * _dischargeMwPerMwh);
        _socMwh = double.MaxNative(_socMwh - (outMw * _drawnMwhPerMw), 0) * _kept;
        return new MixStep(loadMw, generationMw, outMw, 0, loadMw - generationMw - outMw, _socMwh);
    }
}

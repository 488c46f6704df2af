using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StorageEval.Studies.RenewableMix;

/// <summary>
/// The rule of <see cref="MixDispatch"/> without branches, for many mixes at once. Where the processor has no 512-bit
/// vectors, the runtime splits each operation into narrower ones.
/// </summary>
internal sealed class MixBatch(MixProblem problem)
{
    /// <summary>Two vectors, since each step waits for the one before and the second vector fills that wait.</summary>
    public const int Size = 2 * Lanes;

    private const int Lanes = 8;
    private const int BlockSteps = 256;

    private readonly double _keptPerStep = problem.Store.KeptOver(problem.Weather.StepHours);
    private readonly double[] _sourceMw = new double[Size * problem.Sources.Length];
    private readonly double[] _powerMw = new double[Size];
    private readonly double[] _energyMwSteps = new double[Size];
    private readonly double[] _socMwSteps = new double[Size];
    private readonly double[] _failures = new double[Size];

    /// <summary>
    /// How many scored steps each mix fails to cover. It stops early once every mix has failed more than are allowed.
    /// </summary>
    public ReadOnlySpan<double> Failures(IReadOnlyList<int[]> mixes, int allowed)
    {
        var weather = problem.Weather;
        Load(mixes);
        for (var first = 0; first < weather.WarmUpSteps; first += BlockSteps)
            Advance(first, Math.Min(BlockSteps, weather.WarmUpSteps - first));
        Array.Clear(_failures);
        for (
            var first = weather.WarmUpSteps;
            first < weather.LoadMw.Length && _failures.Min() <= allowed;
            first += BlockSteps
        )
            Advance(first, Math.Min(BlockSteps, weather.LoadMw.Length - first));
        return _failures.AsSpan(0, mixes.Count);
    }

    // Energy is counted in MW times steps, which spares a multiplication. Spare lanes repeat the last mix.
    private void Load(IReadOnlyList<int[]> mixes)
    {
        for (var lane = 0; lane < Size; lane++)
        {
            var mix = mixes[Math.Min(lane, mixes.Count - 1)];
            for (var source = 0; source < problem.Sources.Length; source++)
                _sourceMw[(source * Size) + lane] = problem.Sources[source].SizeAt(mix[source]);
            _powerMw[lane] = problem.Store.UsableMw(mix[^1]);
            _energyMwSteps[lane] = problem.Store.UsableMwh(mix[^2]) / problem.Weather.StepHours;
            _socMwSteps[lane] = 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(int start, int count)
    {
        var loadMw = problem.Weather.LoadMw;
        var factors = problem.Weather.Factors;
        var drawnPerDelivered = Vector512.Create(1 / problem.Store.RoundTripEfficiency);
        var kept = Vector512.Create(_keptPerStep);
        var sourceMw = MemoryMarshal.Cast<double, Pair>(_sourceMw.AsSpan())[..factors.Length];
        var first = new Stores(this, 0);
        var second = new Stores(this, Lanes);
        for (var step = start; step < start + count; step++)
        {
            var firstMw = Vector512.Create(-loadMw[step]);
            var secondMw = firstMw;
            var dustMw = firstMw * MixWeather.Dust;
            for (var source = 0; source < factors.Length; source++)
            {
                var factor = Vector512.Create(factors[source][step]);
                firstMw += sourceMw[source].First * factor;
                secondMw += sourceMw[source].Second * factor;
            }

            first.Advance(firstMw, dustMw, drawnPerDelivered, kept);
            second.Advance(secondMw, dustMw, drawnPerDelivered, kept);
        }

        first.Save(this, 0);
        second.Save(this, Lanes);
    }

    private readonly record struct Pair(Vector512<double> First, Vector512<double> Second);

    /// <summary>The stores of one vector of mixes, held in registers over a block of steps.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Stores(MixBatch batch, int lane)
    {
        private readonly Vector512<double> _powerMw = Vector512.Create(batch._powerMw, lane);
        private readonly Vector512<double> _energy = Vector512.Create(batch._energyMwSteps, lane);
        private Vector512<double> _soc = Vector512.Create(batch._socMwSteps, lane);
        private Vector512<double> _failures = Vector512.Create(batch._failures, lane);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Advance(
            Vector512<double> surplusMw,
            Vector512<double> dustMw,
            Vector512<double> drawnPerDelivered,
            Vector512<double> kept
        )
        {
            var inMw = Vector512.MinNative(Vector512.MaxNative(surplusMw, -_powerMw), _powerMw);

            // The lesser of the two is the flow itself when charging, and the flow with its loss when discharging.
            var wanted = _soc + Vector512.MinNative(inMw, inMw * drawnPerDelivered);
            var fails =
                Vector512.LessThan(surplusMw + _powerMw, dustMw)
                | Vector512.LessThan(wanted, dustMw * drawnPerDelivered);
            _failures = Vector512.ConditionalSelect(fails, _failures + Vector512<double>.One, _failures);
            _soc = Vector512.MinNative(Vector512.MaxNative(wanted, Vector512<double>.Zero), _energy) * kept;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Save(MixBatch batch, int lane)
        {
            _soc.CopyTo(batch._socMwSteps, lane);
            _failures.CopyTo(batch._failures, lane);
        }
    }
}

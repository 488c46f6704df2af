using BenchmarkDotNet.Attributes;
using Google.OrTools.LinearSolver;
using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Benchmarks;

/// <summary>One 24-hour plan with its schedule read out, on prices that change with every solve.</summary>
[MemoryDiagnoser]
public class DayOfArbitrage
{
    private const int Hours = 24;
    private const int Days = 365;

    private static readonly StorageAsset Battery = new()
    {
        ChargeMw = 1,
        DischargeMw = 1,
        EnergyMwh = 4,
        MaxMwh = 4,
        InitialMwh = 2,
        ChargeEfficiency = 0.95,
        DischargeEfficiency = 0.95,
    };

    private readonly ArbitrageKernel _kernel = new();
    private readonly double[] _netMw = new double[Hours];
    private readonly double[] _socMwh = new double[Hours];
    private readonly (Variable Charge, Variable Discharge, Variable Energy)[] _steps = new (
        Variable,
        Variable,
        Variable
    )[Hours];
    private Solver _glop = null!;
    private Objective _objective = null!;
    private double[] _prices = [];
    private int _day;

    [GlobalSetup]
    public void Build()
    {
        var random = new StableRandom(1, "prices");
        _prices =
        [
            .. Enumerable
                .Range(0, Days * Hours)
                .Select(hour => 40 + (15 * Math.Sin(hour * Math.PI / 12)) + random.Uniform(-10, 10)),
        ];

        // The plain linear program, warm-started from one solve to the next: GLOP at its best.
        _glop = Solver.CreateSolver("GLOP");
        _objective = _glop.Objective();
        _objective.SetMaximization();
        for (var hour = 0; hour < Hours; hour++)
        {
            var (charge, discharge, energy) = _steps[hour] = (
                _glop.MakeNumVar(0, 1, ""),
                _glop.MakeNumVar(0, 1, ""),
                _glop.MakeNumVar(0, 4, "")
            );
            var opening = energy - (Battery.ChargeEfficiency * charge) + (discharge / Battery.DischargeEfficiency);
            _glop.Add(hour == 0 ? opening == Battery.InitialMwh : opening == _steps[hour - 1].Energy);
        }

        _steps[^1].Energy.SetBounds(Battery.InitialMwh, Battery.InitialMwh);
        _glop.SetSolverSpecificParametersAsString("use_preprocessing: false");
        var (byKernel, byGlop) = (
            Enumerable.Range(0, Days).Sum(_ => Kernel()),
            Enumerable.Range(0, Days).Sum(_ => GlopWithModelKept())
        );
        if (Math.Abs(byKernel - byGlop) > 1e-9 * byGlop)
            throw new InvalidOperationException($"The two paths disagree: {byKernel} and {byGlop}.");
    }

    [Benchmark(Baseline = true)]
    public double Kernel() =>
        _kernel.Solve(
            new ArbitrageProblem
            {
                Asset = Battery,
                StepHours = 1,
                Prices = NextDay(),
                StartMwh = Battery.InitialMwh,
                EndMwh = Battery.InitialMwh,
            },
            _netMw,
            _socMwh
        );

    [Benchmark]
    public double GlopWithModelKept()
    {
        var prices = NextDay();
        for (var hour = 0; hour < Hours; hour++)
        {
            _objective.SetCoefficient(_steps[hour].Charge, -prices[hour]);
            _objective.SetCoefficient(_steps[hour].Discharge, prices[hour]);
        }

        _glop.Solve();
        for (var hour = 0; hour < Hours; hour++)
            (_netMw[hour], _socMwh[hour]) = (
                _steps[hour].Discharge.SolutionValue() - _steps[hour].Charge.SolutionValue(),
                _steps[hour].Energy.SolutionValue()
            );
        return _objective.Value();
    }

    private ReadOnlySpan<double> NextDay() => _prices.AsSpan(Hours * (_day = (_day + 1) % Days), Hours);
}

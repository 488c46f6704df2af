using NodaTime;
using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Valuation;

namespace StorageEval.Tests.Valuation;

/// <summary>Seeded planning problems over a few days that cross a month's end, in four-hour steps so that they solve quickly.</summary>
internal sealed class DrawnProblem(int seed, double powerMw, int days)
{
    private const int StepsPerDay = 6;

    private readonly StableRandom _random = new(seed, "drawn problem");

    public Timeline Timeline { get; } =
        new(
            DateTimeZone.Utc,
            Instant.FromUtc(2025, 1, 30, 0, 0),
            Duration.FromHours(24 / StepsPerDay),
            days * StepsPerDay
        );

    /// <summary>Values a problem in the calling thread; a plan that fails its audit throws.</summary>
    public static ValuationResult Value(PlanningProblem problem, PlanningOptions options) =>
        new Valuer().Solve(new(problem, options), TestContext.Current.CancellationToken);

    public StorageAsset Asset(string name, double leastWear)
    {
        var energyMwh = powerMw * Pick(6, 20, 100);
        return new()
        {
            Name = name,
            ChargeMw = powerMw,
            DischargeMw = powerMw * Pick(1, 0.6),
            EnergyMwh = energyMwh,
            MinMwh = energyMwh * Pick(0, 0.1),
            MaxMwh = energyMwh,
            InitialMwh = energyMwh * Pick(0.1, 0.5, 1),
            ChargeEfficiency = Pick(1, 0.9),
            DischargeEfficiency = Pick(0.95, 0.8),
            SelfDischargePerHour = Pick(0, 0.001),
            WearCostPerMwh = leastWear + Pick(0, 3),
        };
    }

    /// <summary>Energy first, then four services that need not be used. An impact of 1 lowers prices by 1 for each rating sold.</summary>
    public IServiceInput[] Services(double impact, double lowestPrice)
    {
        var (months, perMw) = (Timeline.Months(), impact / powerMw);
        var (levels, obligedStep) = (Series(0, 30), Pick(0, 3, 5));
        return
        [
            new EnergyInput(
                [.. Series(lowestPrice, 70).Select((price, step) => price + levels[step / StepsPerDay])],
                perMw
            ),
            new ReserveInput(new("up", ReserveDirection.Up, Pick(0, 0.1), Pick(1, 4)), Series(0, 8), perMw / 4),
            new ReserveInput(new("down", ReserveDirection.Down, Pick(0, 0.1), Pick(0, 1)), Series(0, 5), 0),
            new RegulationInput(
                new(Pick(0.7, 1), Pick(0, 1), Pick(0, 1) == 1),
                [.. Series(0, 0.4).Zip(Series(0, 0.4), (up, down) => new SignalMeans(up, down))],
                Series(0, 15),
                Series(0, 4),
                Series(1, 2),
                perMw
            ),
            new CapacityInput(
                new(Pick(4, 8), Pick(0, 0.05)),
                [
                    .. months.Select(month => new CapacityPeriod(
                        month.First,
                        month.Count,
                        month.Count / (30.0 * StepsPerDay)
                    )),
                ],
                [.. months.Select(_ => _random.Uniform(500, 6000))],
                [.. Enumerable.Range(0, Timeline.Count).Select(step => step % StepsPerDay == obligedStep)],
                200 * perMw
            ),
        ];
    }

    public DeferralService Deferral(DeferralPayment payment)
    {
        double[] requestMw =
        [
            .. Enumerable.Range(0, Timeline.Count).Select(step => step % StepsPerDay is 2 or 3 ? 0.4 * powerMw : 0),
        ];
        return new(
            requestMw,
            [.. requestMw.Select((_, step) => step % StepsPerDay == 2)],
            _random.Uniform(5, 60),
            payment
        );
    }

    public double[] Series(double low, double high) =>
        [.. Enumerable.Range(0, Timeline.Count).Select(_ => _random.Uniform(low, high))];

    private double Pick(params double[] values) => values[(int)_random.Uniform(0, values.Length)];
}

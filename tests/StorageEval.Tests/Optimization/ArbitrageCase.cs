using StorageEval.Core.Assets;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Tests.Optimization;

/// <summary>An arbitrage problem whose every plan is checked against the asset's physics.</summary>
internal sealed record ArbitrageCase(StorageAsset Asset, double[] Prices, double StartMwh, double? EndMwh)
{
    public double StepHours { get; init; } = 1;

    public StepLimits[] Limits { get; init; } = [];

    /// <summary>The most that one step can earn or cost, which tolerances are relative to.</summary>
    public double MoneyScale =>
        (Prices.Max(Math.Abs) + Asset.WearCostPerMwh + 1) * Math.Min(Asset.MaxMwh, Asset.ChargeMw * StepHours);

    public IDispatchPolicy Policy(SolverOptions options, int steps)
    {
        var frame = new PlanFrame(StartMwh, EndMwh, Limits);
        return ArbitrageSolvers.Policy(
            Asset,
            options,
            StepHours,
            Prices,
            frame,
            ArbitrageSolvers.Values(frame.At(Asset, StepHours, Prices), options, steps, new())
        );
    }

    /// <summary>5 kW to 5 GW, with positive, mixed or mostly negative prices that are often tied.</summary>
    public static ArbitrageCase Draw(Random random, int maxSteps, bool withLimits)
    {
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        double Pick(params double[] values) => values[random.Next(values.Length)];

        var powerMw = 0.005 * Math.Pow(10, Between(0, 6));
        var energyMwh = powerMw * Pick(0.25, 1, 2, Between(0.1, 6));
        var (minMwh, maxMwh) = (energyMwh * Pick(0, 0.1), energyMwh * Pick(1, 0.9));
        var asset = new StorageAsset
        {
            Name = "drawn",
            ChargeMw = powerMw,
            DischargeMw = powerMw * Pick(1, Between(0.3, 3)),
            EnergyMwh = energyMwh,
            MinMwh = minMwh,
            MaxMwh = maxMwh,
            InitialMwh = Pick(minMwh, maxMwh, Between(minMwh, maxMwh)),
            ChargeEfficiency = Pick(1, 0.9, Between(0.5, 1)),
            DischargeEfficiency = Pick(1, 0.9, Between(0.5, 1)),
            SelfDischargePerHour = Pick(0, 0, 0.001, Between(0, 0.4)),
            WearCostPerMwh = Pick(0, 0, Between(0, 10)),
        };
        var (lowest, tick, hours) = (Pick(0, -50, -150), Pick(0.01, 20), Pick(1, 0.25, 1.0 / 12));
        var prices = Enumerable
            .Range(0, random.Next(1, maxSteps + 1))
            .Select(_ => tick * Math.Round(Between(lowest, lowest + 160) / tick))
            .ToArray();
        var endMwh =
            random.Next(4) == 0 ? (double?)null : Pick(asset.InitialMwh, minMwh, maxMwh, Between(minMwh, maxMwh));

        // Limits are drawn around a random walk, so that a plan exists; some force a direction or pin the state.
        var limits = new StepLimits[withLimits ? prices.Length : 0];
        var heldMwh = asset.InitialMwh;
        for (var step = 0; step < limits.Length; step++)
        {
            var idleMwh = heldMwh * asset.KeptOver(hours);
            heldMwh = Math.Clamp(
                idleMwh + asset.StoredMwhAt(Pick(0, Between(-asset.ChargeMw, asset.DischargeMw)), hours),
                minMwh,
                maxMwh
            );
            var netMw = asset.NetMwToStore(heldMwh - idleMwh, hours);
            double Towards(double from, double limit) => from + (limit - from) * Pick(1, 1, 1, 0, Between(0, 1));
            limits[step] = new(
                Towards(netMw, -asset.ChargeMw),
                Towards(netMw, asset.DischargeMw),
                Towards(heldMwh, minMwh),
                Towards(heldMwh, maxMwh)
            );
        }

        return new(asset, prices, asset.InitialMwh, endMwh) { StepHours = hours, Limits = limits };
    }

    public (double Profit, double[] NetMw, double[] SocMwh) SolveWith(IArbitrageSolver solver)
    {
        var problem = new ArbitrageProblem
        {
            Asset = Asset,
            StepHours = StepHours,
            Prices = Prices,
            StartMwh = StartMwh,
            EndMwh = EndMwh,
            Limits = Limits,
        };
        var (netMw, socMwh) = (new double[Prices.Length], new double[Prices.Length]);
        var profit = solver.Solve(problem, netMw, socMwh);

        var (heldMwh, earned) = (StartMwh, 0.0);
        for (var step = 0; step < Prices.Length; step++)
        {
            var limits = problem.LimitsAt(step);
            Assert.InRange(netMw[step], limits.MinMw, limits.MaxMw);
            Assert.InRange(socMwh[step], limits.MinMwh, limits.MaxMwh);
            Assert.True(netMw[step] == 0 || netMw[step] >= Asset.MinDischargeMw || netMw[step] <= -Asset.MinChargeMw);
            Assert.Equal(
                heldMwh * Asset.KeptOver(StepHours) + Asset.StoredMwhAt(netMw[step], StepHours),
                socMwh[step],
                1e-9 * Asset.MaxMwh
            );
            heldMwh = socMwh[step];
            earned += Earned(Prices[step], netMw[step]);
        }

        Assert.Equal(earned, profit, 1e-10 * MoneyScale);
        return (profit, netMw, socMwh);
    }

    public double Earned(double price, double netMw) =>
        (price * netMw - Asset.WearCostPerMwh * Math.Abs(netMw)) * StepHours;
}

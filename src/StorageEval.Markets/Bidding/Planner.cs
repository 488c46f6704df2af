using StorageEval.Core.Assets;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Bidding;

/// <summary>In each step of a horizon: net power besides deployment, closing stored energy, and each service with capacity last.</summary>
internal readonly record struct Plan(double[] TradedMw, double[] SocMwh, double[][] ServiceMw);

/// <summary>Makes one asset's plans for one request.</summary>
internal readonly struct Planner
{
    // An equilibrium asks for millions of plans and keeps none, so the kernel writes them here.
    [ThreadStatic]
    private static Plan _scratch;

    private readonly StorageAsset _asset;
    private readonly SolverOptions _solver;
    private readonly Outlook _outlook;
    private readonly PlanFrame _frame;
    private readonly double[][] _capacityMw = [];

    public Planner(StorageAsset asset, SolverOptions solver, BidRequest request)
    {
        (_asset, _solver, _outlook, _frame) = (asset, solver, request.Outlook, request.Frame);
        if (_outlook.Capacity is not { } capacity)
            return;
        var heldMw = Math.Min(request.CapacityMw, MostCapacityMw(asset, _outlook, _frame.StartMwh));
        _capacityMw =
        [
            [.. Enumerable.Repeat(heldMw, _outlook.Horizon)],
        ];
        _frame = _frame with
        {
            Limits = new Corridor(
                asset,
                _frame.StartMwh,
                [capacity],
                _capacityMw,
                _outlook.Horizon,
                _outlook.StepHours
            ).Limits,
        };
    }

    /// <summary>The capacity that a store can back in every obligation hour, if it charges flat out from its start.</summary>
    public static double MostCapacityMw(StorageAsset asset, Outlook outlook, double startMwh)
    {
        var (terms, mostMw, socMwh) = (outlook.Capacity!, asset.DischargeMw, startMwh);
        if (terms.SustainHours == 0)
            return mostMw;
        for (var step = 0; step < outlook.Horizon; step++)
        {
            var openingMwh = socMwh;
            socMwh = Math.Min(
                asset.MaxMwh,
                (socMwh * asset.KeptOver(outlook.StepHours)) + asset.StoredMwhAt(-asset.ChargeMw, outlook.StepHours)
            );
            var backingMwh = terms.Up[step] > 0 ? Math.Min(openingMwh, socMwh) : asset.MaxMwh;
            mostMw = Math.Min(
                mostMw,
                Math.Max(0, backingMwh - asset.MinMwh) * asset.DischargeEfficiency / terms.SustainHours
            );
        }

        return mostMw;
    }

    /// <summary>The plan that the outlook calls for.</summary>
    public Plan Make()
    {
        var plan = Draft(_outlook.Equilibrium?.Blend);
        return plan with { TradedMw = [.. plan.TradedMw], SocMwh = [.. plan.SocMwh] };
    }

    /// <summary>The reply to a blend of prices, or without one to the forecast.</summary>
    public Reply ReplyTo(WeightedPrices[]? blend)
    {
        var soldMw = new VectorSum();
        var cost = AddReply(blend, soldMw);
        return new Reply(soldMw.Total(), cost);
    }

    /// <summary>Adds what that reply sells, laid out like its prices, and returns its cost.</summary>
    public double AddReply(WeightedPrices[]? blend, VectorSum sum)
    {
        var (plan, services) = (Draft(blend), _outlook.Services);
        var soldMw =
            services.Length == 0
                ? plan.TradedMw
                : [.. plan.TradedMw, .. plan.ServiceMw.Take(services.Length).SelectMany(mw => mw)];
        var movedMw = 0.0;
        for (var step = 0; step < plan.TradedMw.Length; step++)
        {
            movedMw += Math.Abs(plan.TradedMw[step]);
            if (services.Length > 0 && ServiceLoad.Of(services, plan.ServiceMw, step) is var load)
                (soldMw[step], movedMw) = (soldMw[step] + load.NetMw, movedMw + load.OutMw + load.InMw);
        }

        sum.Add(soldMw);
        return (_asset.WearCostPerMwh * _outlook.StepHours * movedMw) - _frame.ValueOfEnding(plan.SocMwh[^1]);
    }

    /// <summary>The weighted mean of the best replies to a blend. It lasts only until this thread's next plan.</summary>
    private Plan Draft(WeightedPrices[]? blend)
    {
        if (blend is null)
            return _outlook.Forecast is { } forecast ? Best(forecast) : SitOut();

        // A mean of plans could fall below a minimum power, so such an asset takes the plan that weighs most.
        return blend.Length == 1 ? Best(blend[0].Prices)
            : _asset.HasMinimumPower ? Best(blend.MaxBy(part => part.Weight)!.Prices)
            : Mean(blend);
    }

    private Plan Best(double[] prices) =>
        _outlook.Services.Length == 0
            ? Trade(_frame, prices, _capacityMw)
            : ServicePlanner.Solve(_asset, _solver, _outlook, _frame, prices, _capacityMw);

    private Plan Trade(PlanFrame frame, double[] prices, double[][] serviceMw)
    {
        if (_scratch.TradedMw?.Length != prices.Length)
            _scratch = new Plan(new double[prices.Length], new double[prices.Length], []);
        var plan = _scratch with { ServiceMw = serviceMw };
        ArbitrageSolvers
            .For(_asset, _solver)
            .Solve(frame.At(_asset, _outlook.StepHours, prices), plan.TradedMw, plan.SocMwh);
        return plan;
    }

    /// <summary>At a flat price and barred from selling, a store only holds the energy that it must.</summary>
    private Plan SitOut()
    {
        var horizon = _outlook.Horizon;
        var limits = _frame.Limits.Length > 0 ? _frame.Limits : Enumerable.Repeat(StepLimits.Of(_asset), horizon);
        var frame = new PlanFrame(
            _frame.StartMwh,
            null,
            [.. limits.Select(step => step with { MaxMw = Math.Min(step.MaxMw, 0) })]
        );
        return Trade(
            frame,
            [.. Enumerable.Repeat(1.0, horizon)],
            [.. _outlook.Services.Select(_ => new double[horizon]), .. _capacityMw]
        );
    }

    /// <summary>Averaging stored energy, not power, keeps one plan's charging from overlapping another's discharging.</summary>
    private Plan Mean(WeightedPrices[] blend)
    {
        var (horizon, hours, services) = (_outlook.Horizon, _outlook.StepHours, _outlook.Services.Length);
        var mean = new Plan(
            new double[horizon],
            new double[horizon],
            [.. _outlook.Services.Select(_ => new double[horizon]), .. _capacityMw]
        );
        var storedMwh = new double[horizon];
        foreach (var (prices, weight) in blend)
        {
            var part = Best(prices);
            for (var step = 0; step < horizon; step++)
            {
                mean.SocMwh[step] += weight * part.SocMwh[step];
                storedMwh[step] += weight * _asset.StoredMwhAt(part.TradedMw[step], hours);
                for (var service = 0; service < services; service++)
                    mean.ServiceMw[service][step] += weight * part.ServiceMw[service][step];
            }
        }

        for (var step = 0; step < horizon; step++)
        {
            mean.TradedMw[step] = _asset.NetMwToStore(storedMwh[step], hours);
            if (services > 0)
                FitServices(mean, step, storedMwh[step]);
        }

        return mean;
    }

    /// <summary>Netting charge against discharge takes some upward room. Services give it up, and trading makes good their energy.</summary>
    private void FitServices(Plan plan, int step, double tradedMwh)
    {
        var (asset, hours, load) = (
            _asset,
            _outlook.StepHours,
            ServiceLoad.Of(_outlook.Services, plan.ServiceMw, step)
        );
        var roomMw = _frame.Limits.Length > 0 ? _frame.Limits[step].MaxMw : asset.DischargeMw;
        if (Fits(1))
            return;
        var kept = Bisection.LastWhere(Fits);
        plan.TradedMw[step] = TradedMw(kept);
        for (var service = 0; service < _outlook.Services.Length; service++)
            plan.ServiceMw[service][step] *= kept;

        double TradedMw(double share) =>
            asset.NetMwToStore(tradedMwh + ((1 - share) * load.StoredMwh(asset, hours)), hours);
        bool Fits(double share) =>
            TradedMw(share) + (share * load.UpMw) <= roomMw + (1e-9 * asset.DischargeMw)
            && (share * load.DownMw) - TradedMw(share) <= asset.ChargeMw * (1 + 1e-9);
    }
}

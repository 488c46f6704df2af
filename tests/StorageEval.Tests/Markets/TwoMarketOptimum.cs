using Google.OrTools.LinearSolver;

namespace StorageEval.Tests.Markets;

/// <summary>
/// The most that a store can earn in a drawn market without price impact: one mixed-integer program over all its days,
/// both energy markets and every service. It is written on OR-Tools directly, and shares nothing with the product.
/// </summary>
internal sealed class TwoMarketOptimum(DrawnMarket market, Solver solver)
{
    private const double HoursInJanuary = 31 * 24;

    private LinearExpr _profit = new();

    public static double Of(DrawnMarket market)
    {
        using var solver = Solver.CreateSolver("SCIP");
        solver.SetSolverSpecificParametersAsString("misc/catchctrlc = FALSE\nnumerics/feastol = 1e-9");
        return new TwoMarketOptimum(market, solver).Solve();
    }

    private double Solve()
    {
        var capacityMw = solver.MakeNumVar(0, market.CapacityPrice is null ? 0 : market.DischargeMw, "");
        _profit += capacityMw * ((market.CapacityPrice ?? 0) * DrawnMarket.Hours / HoursInJanuary);
        for (var day = 0; day < DrawnMarket.Days; day++)
            AddDay(day, capacityMw);

        solver.Maximize(_profit);
        using var parameters = new MPSolverParameters();
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);
        Assert.Equal(Solver.ResultStatus.OPTIMAL, solver.Solve(parameters));
        return solver.Objective().Value();
    }

    private void AddDay(int day, Variable capacityMw)
    {
        var firstHour = day * DrawnMarket.HoursPerDay;
        Held[] held =
        [
            .. Enumerable.Range(0, DrawnMarket.HoursPerDay).Select(hour => Sell(firstHour, hour, capacityMw)),
        ];
        var position = Schedule(held, 1);
        var physical = Schedule(held, market.StepsPerHour);
        var hours = 1.0 / market.StepsPerHour;
        foreach (var (step, (chargeMw, dischargeMw)) in physical.Index())
        {
            var hour = step / market.StepsPerHour;
            var awardMw = position[hour].DischargeMw - position[hour].ChargeMw + held[hour].OutMw - held[hour].InMw;
            var outMw = dischargeMw + held[hour].OutMw;
            var inMw = chargeMw + held[hour].InMw;
            _profit += awardMw * (hours * market.DayAheadPrices[firstHour + hour]);
            _profit +=
                (outMw - inMw - awardMw) * (hours * market.RealTimePrices[(firstHour * market.StepsPerHour) + step]);
            _profit -= (outMw + inMw) * (hours * market.WearPerMwh);
            if (!market.OnlyAdds)
                continue;
            solver.Add(chargeMw >= position[hour].ChargeMw);
            solver.Add(dischargeMw >= position[hour].DischargeMw);
        }
    }

    private Held Sell(int firstHour, int hour, Variable capacityMw)
    {
        var obligedMw = capacityMw * (DrawnMarket.IsObligation(hour) ? 1 : 0);
        var none = capacityMw * 0;
        var held = new Held(obligedMw, none, obligedMw * DrawnMarket.RequiredHours, none, none, none);
        foreach (var service in market.Services)
        {
            var isSymmetric = service.IsUp && service.IsDown;
            var mw = solver.MakeNumVar(
                0,
                isSymmetric ? Math.Min(market.ChargeMw, market.DischargeMw) : double.PositiveInfinity,
                ""
            );
            _profit += mw * service.Prices[firstHour + hour];
            var upMw = service.IsUp ? mw * 1 : none;
            var downMw = service.IsDown ? mw * 1 : none;
            held = new Held(
                held.UpMw + upMw,
                held.DownMw + downMw,
                held.UpMwh + (upMw * service.SustainHours),
                held.DownMwh + (downMw * service.SustainHours),
                held.OutMw + (upMw * service.DeployedEachWay),
                held.InMw + (downMw * service.DeployedEachWay)
            );
        }

        return held;
    }

    /// <summary>A day that starts and ends half full, and backs the services as each step opens and closes.</summary>
    private (Variable ChargeMw, Variable DischargeMw)[] Schedule(Held[] byHour, int stepsPerHour)
    {
        var halfMwh = market.EnergyMwh / 2;
        var schedule = new (Variable, Variable)[byHour.Length * stepsPerHour];
        var openingMwh = solver.MakeNumVar(halfMwh, halfMwh, "");
        for (var step = 0; step < schedule.Length; step++)
        {
            var held = byHour[step / stepsPerHour];
            var chargeMw = solver.MakeNumVar(0, market.ChargeMw, "");
            var dischargeMw = solver.MakeNumVar(0, market.DischargeMw, "");
            var charges = solver.MakeBoolVar("");
            solver.Add(chargeMw <= market.ChargeMw * charges);
            solver.Add(dischargeMw <= market.DischargeMw * (1 - charges));
            solver.Add(dischargeMw - chargeMw + held.UpMw <= market.DischargeMw);
            solver.Add(chargeMw - dischargeMw + held.DownMw <= market.ChargeMw);

            var closingMwh = solver.MakeNumVar(0, market.EnergyMwh, "");
            var storedMw =
                ((chargeMw + held.InMw) * market.Efficiency) - ((dischargeMw + held.OutMw) / market.Efficiency);
            solver.Add(closingMwh == openingMwh + (storedMw / stepsPerHour));
            foreach (var socMwh in new[] { openingMwh, closingMwh })
            {
                solver.Add(socMwh >= held.UpMwh / market.Efficiency);
                solver.Add(socMwh + (held.DownMwh * market.Efficiency) <= market.EnergyMwh);
            }

            schedule[step] = (chargeMw, dischargeMw);
            openingMwh = closingMwh;
        }

        openingMwh.SetBounds(halfMwh, halfMwh);
        return schedule;
    }

    /// <summary>
    /// What the services together ask in an hour: power and energy held each way, and power deployed.
    /// </summary>
    private sealed record Held(
        LinearExpr UpMw,
        LinearExpr DownMw,
        LinearExpr UpMwh,
        LinearExpr DownMwh,
        LinearExpr OutMw,
        LinearExpr InMw
    );
}

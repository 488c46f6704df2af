using StorageEval.Core.Grids;
using StorageEval.Markets.Participants.Generators;
using StorageEval.Markets.Supply.Grid.Model;

namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>Finds how much more each generator could have earned at one market's prices, by its true costs.</summary>
internal sealed class GeneratorOpportunity(PowerGrid grid, ClearedGrid market)
{
    private readonly StepPrices[] _prices = Array.ConvertAll(market.Intervals, StepPrices.Of);

    /// <summary>A reserve without a price earns nothing, so it is left out of a unit's choices.</summary>
    private readonly NeededReserve[][] _paidReserves = Array.ConvertAll(market.Intervals, interval =>
        PaidReserves(grid, interval)
    );

    /// <summary>
    /// The look-ahead stays as it was cleared, so that a unit gains nothing by leaving the next day unprepared.
    /// </summary>
    public double LostDayAhead(int unit, int tradedSteps) =>
        Lost(unit, freeCommitmentSteps: tradedSteps, freeOutputSteps: tradedSteps);

    /// <summary>For the same reason, a unit that cannot move freely ends the day where it did.</summary>
    public double LostInRealTime(int unit)
    {
        var heldSteps = MovesFreely(grid.Generators[unit]) ? 0 : 1;
        return Lost(unit, freeCommitmentSteps: 0, freeOutputSteps: _prices.Length - heldSteps);
    }

    private static NeededReserve[] PaidReserves(PowerGrid grid, GridInterval interval) =>
        [
            .. grid
                .Reserves.Select((product, index) => new NeededReserve(index, product))
                .Where(reserve => interval.Reserves[reserve.Index].Price > 0),
        ];

    /// <summary>The most that an hour earns above its cost: at a corner, or where marginal cost is the price.</summary>
    private static double BestMarginPerHour(GeneratorOffer cost, double price)
    {
        var best = cost.Curve.Max(point => MarginAt(point.Mw));
        if (cost.QuadraticTerm == 0)
            return best;
        for (var segment = 0; segment < cost.Curve.Length - 1; segment++)
        {
            var mw = (price - cost.SegmentPrice(segment)) / (2 * cost.QuadraticTerm);
            best = Math.Max(best, MarginAt(Math.Clamp(mw, cost.Curve[segment].Mw, cost.Curve[segment + 1].Mw)));
        }

        return best;

        double MarginAt(double mw) => (price * mw) - cost.AmountPerHourAt(mw);
    }

    private bool MovesFreely(Generator unit)
    {
        var rampMw = Math.Min(unit.RampUpMwPerHour, unit.RampDownMwPerHour) * market.StepHours;
        return rampMw >= unit.MaxMw() - unit.MinMw() && unit.StopLimitMw >= unit.MaxMw();
    }

    private double Lost(int index, int freeCommitmentSteps, int freeOutputSteps)
    {
        var unit = grid.Generators[index];
        var cost = AtCostBidder.Instance.Offer(unit, firstStep: 0);
        var actual = UnitSchedule.AsCleared(market, index, cost);
        var actualProfit = actual.ProfitAt(_prices, unit.Bus, market.StepHours);
        var reserves = _paidReserves.Select((paid, step) => step < freeOutputSteps ? paid : []);
        var window = new UnitWindow(unit, cost, market.Before.Units[index], market.StepHours, [.. reserves])
        {
            StatusAt = StatusAt,
        };

        var heldReserveRevenue = HeldReserveRevenue(actual, freeOutputSteps);
        var profitToBeat = actualProfit - heldReserveRevenue;
        if (MostProfit(window, actual, freeOutputSteps) < profitToBeat + PlantOpportunity.NegligibleAmount)
            return 0;

        using var scheduler = new SelfScheduler(window);
        for (var step = freeOutputSteps; step < window.Count; step++)
            scheduler.HoldOutput(step, actual.Mw[step]);
        var best = scheduler.BestAt(_prices);

        // A held output has a tolerance, whose use is no opportunity.
        var heldSteps = Enumerable.Range(freeOutputSteps, window.Count - freeOutputSteps);
        var fromTolerance = heldSteps.Sum(step => MarginPerHour(best, step) - MarginPerHour(actual, step));
        return best.ProfitAt(_prices, unit.Bus, market.StepHours) - (fromTolerance * market.StepHours) - profitToBeat;

        double MarginPerHour(UnitSchedule schedule, int step) =>
            (schedule.Mw[step] * _prices[step].Energy[unit.Bus]) - cost.AmountPerHourAt(schedule.Mw[step]);

        UnitStatus StatusAt(int step)
        {
            var isHeld = step >= freeCommitmentSteps && step < _prices.Length;
            return isHeld ? UnitStatuses.Decided(actual.On[step] > 0) : UnitStatus.Undecided;
        }
    }

    /// <summary>What reserves earn in the steps that stay as they were, which every schedule shares.</summary>
    private double HeldReserveRevenue(UnitSchedule actual, int freeOutputSteps)
    {
        var heldSteps = Enumerable.Range(freeOutputSteps, _prices.Length - freeOutputSteps);
        return heldSteps.Sum(step => Vectors.Dot(actual.ReserveMw[step], _prices[step].Reserves)) * market.StepHours;
    }

    /// <summary>
    /// A profit that no schedule beats: the best of each step on its own, with free starts and every reserve sold
    /// beside the energy. It spares most units that are off, or that sell only energy, a solve.
    /// </summary>
    private double MostProfit(UnitWindow window, UnitSchedule actual, int freeOutputSteps)
    {
        var unit = window.Unit;
        var isPaidToSwitch = unit.StopCost < 0 || unit.Starts.Any(start => start.Cost < 0);
        if (isPaidToSwitch)
            return double.PositiveInfinity;
        return Enumerable.Range(0, window.Count).Sum(MostPerHour) * market.StepHours;

        double MostPerHour(int step)
        {
            var status = window.StatusAt(step);
            if (status == UnitStatus.Off)
                return 0;
            var price = _prices[step].Energy[unit.Bus];
            if (step >= freeOutputSteps)
                return (price * actual.Mw[step]) - window.Offer.AmountPerHourAt(actual.Mw[step]);

            var eligible = window.Reserves[step].Where(reserve => unit.Reserves.Contains(reserve.Product.Name));
            var reservePrices = eligible.Sum(reserve => _prices[step].Reserves[reserve.Index]);
            var whileOn = BestMarginPerHour(window.Offer, price) + (reservePrices * (unit.MaxMw() - unit.MinMw()));
            var mayBeOff = status == UnitStatus.Undecided && !unit.MustRun;
            return mayBeOff ? Math.Max(0, whileOn) : whileOn;
        }
    }
}

using System.Runtime.InteropServices;
using StorageEval.Markets.Clearing;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Bidding;

/// <summary>Evaluates assets' bid policies interval by interval until the next rebid, so that no interval costs a call to each asset.</summary>
internal sealed class RealTimeDesk
{
    private readonly DayBook[] _days;
    private readonly BidPolicy[] _bids;
    private readonly IDispatchPolicy?[] _policies;
    private readonly Rebid _rebid;
    private readonly SolverOptions _solver;
    private readonly CustomBidder? _custom;
    private readonly double[] _expectedPrices;
    private readonly int? _gateClosure;
    private readonly List<BidStep> _steps = [];
    private readonly List<BidStep> _open = [];
    private readonly double[] _baseMw;
    private readonly double[] _sureMw;
    private readonly int[] _ends;
    private int _interval;

    public RealTimeDesk(DayBook[] days, BidPolicy[] bids, Rebid rebid, Strategy strategy, DayTerms terms)
    {
        (_days, _bids, _rebid, _solver, _gateClosure) = (
            days,
            bids,
            rebid,
            strategy.Solver,
            terms.GateClosureStep - days[0].Step
        );
        (_baseMw, _sureMw, _ends) = (new double[days.Length], new double[days.Length], new int[days.Length]);
        var outlook = rebid.Outlook;
        (_custom, _expectedPrices) = (
            strategy.CustomRealTime,
            (strategy.CustomRealTime is null ? null : outlook.ExpectedPrices()) ?? []
        );
        var states = outlook.Chain?.StatesAfter(
            rebid.Quotes.Zip(outlook.Forecast!, (quote, forecast) => quote - forecast)
        );
        _policies =
        [
            .. days.Select(
                (day, index) =>
                    rebid.IsFirm || _custom is not null
                        ? null
                        : ArbitrageSolvers.Policy(
                            day.Asset,
                            _solver,
                            outlook.StepHours,
                            outlook.MarginalPrices()!,
                            day.RealTimeFrame(),
                            bids[index].Values,
                            states
                        )
            ),
        ];
    }

    /// <summary>Each asset bids a quantity, which always clears.</summary>
    public double[] Deliver(int intervals)
    {
        var netMw = new double[_days.Length][];
        for (var index = 0; index < _days.Length; index++)
        {
            var day = _days[index];
            netMw[index] = new double[intervals];
            for (var offset = 0; offset < intervals; offset++)
            {
                NoteGateClosure(index, _interval + offset);
                var tradedMw = Quantity(index, _interval + offset);
                netMw[index][offset] = tradedMw + day.DeployedMw;
                day.Trade(tradedMw);
            }
        }

        _interval += intervals;
        return Vectors.Sum(netMw);
    }

    /// <summary>Carries out the last interval's awards, then merges the next interval's curves.</summary>
    public BidCurve Next(Cut? last, PriceBand? band)
    {
        if (last is { } cut)
        {
            for (var index = 0; index < _days.Length; index++)
                _days[index]
                    .Trade(
                        cut.Award(
                            _baseMw[index],
                            CollectionsMarshal.AsSpan(_steps)[(index == 0 ? 0 : _ends[index - 1]).._ends[index]]
                        )
                    );
            _interval++;
        }

        if (band is not { } possible)
            return BidCurve.Empty;
        _steps.Clear();
        _open.Clear();
        for (var index = 0; index < _days.Length; index++)
        {
            var first = _steps.Count;
            NoteGateClosure(index, _interval);
            (_baseMw[index], _ends[index]) = (Offer(index, possible), _steps.Count);
            _sureMw[index] =
                _baseMw[index]
                + _days[index].DeployedMw
                + Offers.Trim(CollectionsMarshal.AsSpan(_steps)[first..], possible, _open);
        }

        return new BidCurve(Vectors.Sum(_sureMw), [.. _open]);
    }

    private double Offer(int index, PriceBand band)
    {
        var (day, outlook, first) = (_days[index], _rebid.Outlook, _steps.Count);
        if (_custom is not null)
            return CustomOffer(day, 0, day.SocMwh, _steps);

        // Part of a step could fall below a minimum power.
        if (day.HasMinimumPower)
            return Quantity(index, _interval);
        var isBidAtValue = outlook.Equilibrium is null && outlook.CarbonPrices is null;
        var baseMw = _policies[index]!.Offer(_interval, day.SocMwh, isBidAtValue ? band : PriceBand.Any, _steps);
        if (!isBidAtValue)
            Offers.Price(
                _steps,
                first,
                IsOnPlan(index, _interval) ? _bids[index].PlanMw![_interval] - baseMw : null,
                outlook,
                _interval
            );
        return baseMw;
    }

    /// <summary>For the interval that is so many after the next.</summary>
    private double CustomOffer(DayBook day, int ahead, double socMwh, List<BidStep> steps)
    {
        var expectedPrices = new ArraySegment<double>(_expectedPrices)[
            Math.Min(_interval + ahead, _expectedPrices.Length)..
        ];
        return _custom!.OfferRealTime(
            day.Asset,
            socMwh,
            _rebid.Outlook.FirstStep + _interval + ahead,
            expectedPrices,
            day.AwardMwAt(day.Step + ahead),
            steps
        );
    }

    /// <summary>Where the user's strategy would end the day if the expected prices came true.</summary>
    private double CustomEndMwh(DayBook day)
    {
        var (store, socMwh, steps) = (
            new StoreStep(day.Asset, _rebid.Outlook.StepHours),
            day.SocMwh,
            new List<BidStep>()
        );
        for (var ahead = 0; ahead < day.StepsLeft; ahead++, steps.Clear())
        {
            var baseMw = CustomOffer(day, ahead, socMwh, steps);
            var netMw = new Cut(_expectedPrices[_interval + ahead], 0).Award(baseMw, CollectionsMarshal.AsSpan(steps));
            socMwh = StoreStep.Clamp(
                (store.Kept * socMwh) + store.StoredMwhAt(netMw),
                day.Asset.MinMwh,
                day.Asset.MaxMwh
            );
        }

        return socMwh;
    }

    /// <summary>The best response to the interval's quote, moved by the impact that the bidder expects.</summary>
    private double Quantity(int index, int interval)
    {
        if (_policies[index] is not { } policy)
            return _bids[index].PlanMw![interval];

        // A grid's quote is of the run without storage, and lacks the day-ahead news that such a forecast has.
        if (_rebid.Outlook is { OperatorChoosesServices: true, Chain: null, Equilibrium.MarginalPrices: var marginal })
            return policy.NetMw(interval, _days[index].SocMwh, marginal[interval]);
        var expectedImpact = _rebid.Outlook.Equilibrium is { } equilibrium
            ? equilibrium.MarginalPrices[interval] - _rebid.Outlook.Forecast![interval]
            : 0;
        return policy.NetMw(interval, _days[index].SocMwh, _rebid.Quotes[interval] + expectedImpact);
    }

    private bool IsOnPlan(int index, int interval) =>
        _bids[index].PlanMwh is { } planMwh
        && (
            interval == 0
            || Math.Abs(_days[index].SocMwh - planMwh[interval - 1]) <= 1e-8 * _days[index].Asset.EnergyMwh
        );

    /// <summary>The next day's plan starts from the true state at gate closure, carried forward on the forecast.</summary>
    private void NoteGateClosure(int index, int interval)
    {
        if (interval != _gateClosure)
            return;
        var (day, outlook) = (_days[index], _rebid.Outlook);
        var stepsLeft = day.StepsLeft;
        if (_custom is not null || IsOnPlan(index, interval))
        {
            day.ExpectedEndMwh = _custom is null ? _bids[index].PlanMwh![interval + stepsLeft - 1] : CustomEndMwh(day);
            return;
        }

        var rest = new Outlook(
            outlook.MarginalPrices()![interval..],
            outlook.Horizon - interval,
            stepsLeft,
            outlook.StepHours,
            []
        );
        day.ExpectedEndMwh = new Planner(day.Asset, _solver, day.RealTimeRequest(rest)).Make().SocMwh[stepsLeft - 1];
    }
}

using StorageEval.Core.Auditing;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Common.Auditing;

/// <summary>
/// The part of <see cref="ScheduleAudit"/> that concerns all assets together: shared limits, and each payment against
/// its price and quantity.
/// </summary>
internal sealed class ConnectionAudit(
    PlanningProblem problem,
    IServiceInput[] services,
    Schedule schedule,
    Promises[] promises,
    AuditLog log
)
{
    private const string Who = "the connection";

    private readonly double _hours = problem.Timeline.StepHours;
    private readonly double[] _plantMw = schedule.Quantity(PlantService.Output, null);
    private readonly double _scale =
        problem.Assets.Sum(asset => Math.Max(asset.ChargeMw, asset.DischargeMw))
        + schedule.Quantity(PlantService.Output, null).Max();

    public void Run()
    {
        foreach (var service in services)
        {
            switch (service)
            {
                case EnergyInput energy:
                    CheckEnergy(energy);
                    break;
                case ReserveInput reserve:
                    CheckSale(
                        reserve.Name,
                        Sum(store => schedule.Quantity(reserve.Name, store)),
                        reserve.Prices,
                        reserve.PriceImpact
                    );
                    break;
                case RegulationInput regulation:
                    CheckSale(
                        regulation.Name,
                        Sum(store => schedule.Quantity(regulation.Name, store)),
                        regulation.Prices,
                        regulation.PriceImpact
                    );
                    break;
                case CapacityInput capacity:
                    CheckCapacity(capacity);
                    break;
                case DeferralService deferral:
                    CheckDeferral(deferral);
                    break;
                case LocalLimitService limit:
                    CheckPenalty(limit);
                    break;
                case PlantService plant:
                    foreach (var (step, outputMw) in _plantMw.Index())
                        log.Within(Who, "the plant's output", step, outputMw, 0, plant.AvailableMw[step], _scale);
                    break;
                case ConnectionService connection:
                    CheckLimits(connection);
                    break;
            }
        }
    }

    private double[] Sum(Func<int, double[]> ofStore) =>
        Enumerable
            .Range(0, promises.Length)
            .Select(ofStore)
            .Aggregate(new double[schedule.Steps], (sum, values) =>
                [.. sum.Zip(values, (left, right) => left + right)]
            );

    private double[] Paid(string account) =>
        [
            .. Sum(store => schedule.Earned(account, store))
                .Zip(schedule.Earned(account, null), (own, shared) => own + shared),
        ];

    private void CheckSale(string account, double[] soldMw, double[] prices, double impact)
    {
        foreach (var (step, paid) in Paid(account).Index())
        {
            var expected = (prices[step] - impact * soldMw[step]) * soldMw[step] * _hours;
            log.Equal(
                Who,
                $"the revenue of {account}",
                step,
                paid,
                expected,
                (Math.Abs(prices[step]) + impact * _scale) * _scale
            );
        }
    }

    private void CheckEnergy(EnergyInput energy)
    {
        var unsettledMw = Sum(store =>
            services.OfType<RegulationInput>().Any(regulation => !regulation.Terms.SettlesEnergy)
                ? promises[store].ResponseMw
                : new double[schedule.Steps]
        );
        var unpaidMw = Sum(store =>
            [
                .. schedule
                    .ScheduledMw(store)
                    .Zip(energy.Prices, (mw, price) => energy.Trades || (mw > 0) != (price >= 0) ? 0 : mw),
            ]
        );
        CheckSale(
            energy.Name,
            [
                .. Sum(schedule.NetMw)
                    .Select((netMw, step) => netMw + _plantMw[step] - unsettledMw[step] - unpaidMw[step]),
            ],
            energy.Prices,
            energy.PriceImpact
        );
    }

    private void CheckCapacity(CapacityInput capacity)
    {
        var offerMw = Sum(store => schedule.Quantity(CapacityService.Offered, store));
        var paid = Paid(capacity.Name);
        foreach (var ((first, steps, share), price) in capacity.Months.Zip(capacity.Prices))
        {
            var expected = (price - capacity.PriceImpact * offerMw[first]) * offerMw[first] * share;
            log.Equal(
                Who,
                "the month's capacity revenue",
                first,
                paid.Skip(first).Take(steps).Sum(),
                expected,
                (Math.Abs(price) + capacity.PriceImpact * _scale) * _scale
            );
        }
    }

    private void CheckDeferral(DeferralService deferral)
    {
        var deliveredMw = schedule.Quantity(deferral.Name, null);
        var netMw = Sum(schedule.ScheduledMw);
        var isAccepted = false;
        CheckSale(deferral.Name, deliveredMw, Array.ConvertAll(deliveredMw, _ => deferral.PricePerMwh), 0);
        foreach (var (step, requestMw) in deferral.RequestMw.Index())
        {
            log.Within(
                Who,
                "the deferral delivered",
                step,
                deliveredMw[step],
                0,
                Math.Min(requestMw, Math.Max(0, netMw[step])),
                _scale
            );
            isAccepted = deferral.StartsRequest[step] ? deliveredMw[step] > requestMw / 2 : isAccepted;
            if (deferral.Payment == DeferralPayment.AllOrNothing)
                log.Equal(
                    Who,
                    "the delivery of an all-or-nothing request",
                    step,
                    deliveredMw[step],
                    isAccepted ? requestMw : 0,
                    _scale
                );
        }
    }

    private void CheckPenalty(LocalLimitService limit)
    {
        var netMw = Sum(schedule.NetMw);
        var responseMw = Sum(store => promises[store].ResponseMw);
        var peakUpMw = Sum(store => schedule.Quantity(RegulationService.PeakUp, store));
        var peakDownMw = Sum(store => schedule.Quantity(RegulationService.PeakDown, store));
        foreach (var (step, paid) in Paid(limit.Name).Index())
        {
            var baseMw = netMw[step] - responseMw[step] + _plantMw[step];
            var aboveMw = Math.Max(0, baseMw + peakUpMw[step] - (limit.UpperMw?[step] ?? double.PositiveInfinity));
            var belowMw = Math.Max(0, (limit.LowerMw?[step] ?? double.NegativeInfinity) - baseMw + peakDownMw[step]);
            var expected = limit.PenaltyPerMw2Hour * (aboveMw * aboveMw + belowMw * belowMw) * _hours;
            log.Equal(
                Who,
                "the local limit's penalty",
                step,
                -paid,
                expected,
                limit.PenaltyPerMw2Hour * _scale * _scale + expected
            );
        }
    }

    private void CheckLimits(ConnectionService connection)
    {
        var upMw = Sum(store => promises[store].UpMw);
        var downMw = Sum(store => promises[store].DownMw);
        var importMw = connection.ImportLimitMw ?? double.PositiveInfinity;
        var exportMw = connection.ExportLimitMw ?? double.PositiveInfinity;
        foreach (var (step, scheduledMw) in Sum(schedule.ScheduledMw).Index())
            log.Within(
                Who,
                "net power with the awards called",
                step,
                scheduledMw + _plantMw[step],
                downMw[step] - importMw,
                exportMw - upMw[step],
                _scale
            );
    }
}

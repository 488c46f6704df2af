using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Time;

namespace StorageEval.Core.Tariffs;

/// <summary>Lays a tariff on a timeline whose step divides <see cref="Tariff.Resolution"/>.</summary>
internal sealed class CalendarBuilder
{
    private static readonly Duration UsualDemandWindow = Duration.FromMinutes(15);

    private readonly Tariff _tariff;
    private readonly Timeline _timeline;
    private readonly Findings _findings;
    private readonly IReadOnlyList<StepRange> _months;
    private readonly TariffSlot[] _slotOfStep;
    private readonly int[] _periodOfSlot;
    private readonly int[] _periodOfStep;
    private readonly DemandCharge[] _demand;
    private readonly bool _needsBillingDemand;

    public CalendarBuilder(Tariff tariff, Timeline timeline, Findings findings)
    {
        _tariff = tariff;
        _timeline = timeline;
        _findings = findings;
        _months = timeline.Months();
        _slotOfStep = Slots();
        _periodOfSlot =
        [
            .. TariffSlot.All.Select(slot => tariff.Energy.TakeWhile(period => !period.When.Covers(slot)).Count()),
        ];
        _periodOfStep = [.. _slotOfStep.Select(slot => _periodOfSlot[slot.Index])];

        // Blocks of kWh per kW need a billing demand even where nothing is charged for it.
        _needsBillingDemand = tariff.Energy.Any(period => period.Blocks.Any(block => block.DependsOnDemand));
        _demand = _needsBillingDemand
            ? [.. tariff.Demand, new DemandCharge("billing demand", TimeOfUse.Always, [], [], [])]
            : [.. tariff.Demand];
    }

    /// <summary>Both series are by step and per MWh, and are given if the tariff names them.</summary>
    public BillingCalendar Build(double[]? realTimePrices = null, double[]? exportPrices = null)
    {
        var realTimePerKwh = realTimePrices?.Select(price => price / 1000).ToArray();
        var export = _tariff.Export;
        var windowSteps = WindowSteps();
        WarnOfPartMonths();
        return new BillingCalendar
        {
            StepHours = _timeline.StepHours,
            Months = [.. _months.Select((_, index) => Month(index, windowSteps))],
            PeriodOfStep = _periodOfStep,
            RealTimePricePerKwh = realTimePerKwh,
            ExportRule = export.Rule,
            ExportPricePerKwh =
                export.Rule == ExportRule.NetBilling
                    ? [.. Enumerable.Range(0, _timeline.Count).Select(ExportPrice)]
                    : null,
            SurplusPricePerKwh = export.Rule == ExportRule.NetMetering ? export.PricePerKwh ?? 0 : 0,
            MinimumPerYear = _tariff.MinimumPerYear,
            Taxes = [.. _tariff.Taxes.Select(tax => new Tax(tax.Name, tax.Share))],
        };

        double ExportPrice(int step)
        {
            var period = _tariff.Energy[_periodOfStep[step]];
            var retail = period.Blocks[0].PricePerKwh + (realTimePerKwh?[step] ?? 0);
            return (exportPrices?[step] / 1000)
                ?? export.PricePerKwh
                ?? (export.ShareOfRetail * retail)
                ?? period.SellPricePerKwh
                ?? 0;
        }
    }

    private TariffSlot[] Slots()
    {
        var firstYear = _months[0].Date.Year;

        // The next New Year's Day may be observed on 31 December.
        var lastYear = _months[^1].Date.Year + 1;
        var holidays = Enumerable
            .Range(firstYear, lastYear - firstYear + 1)
            .SelectMany(year => Holidays.In(_tariff.HolidayCalendar, year))
            .Concat(_tariff.Holidays)
            .ToHashSet();
        return
        [
            .. Enumerable
                .Range(0, _timeline.Count)
                .Select(_timeline.LocalStartOf)
                .Select(time => TariffSlot.At(time, holidays.Contains(time.Date))),
        ];
    }

    private int WindowSteps()
    {
        var window = _tariff.DemandWindow ?? UsualDemandWindow;
        var (steps, rest) = Math.DivRem(Steps.Seconds(window), Steps.Seconds(_timeline.Step));
        if (rest != 0 && _demand.Length > 0)
        {
            var step = Steps.Format(_timeline.Step);
            _findings.Warn(
                $"Demand is measured over {step}, the step of the data, and not over {Steps.Format(window)}. "
                    + "Peaks, and what storage saves on them, may differ from the meter's."
            );
        }

        return rest == 0 ? (int)steps : 1;
    }

    private void WarnOfPartMonths()
    {
        if (!StartsMonth(_timeline.Start) || !StartsMonth(_timeline.End))
            _findings.Warn(
                "The period covers part of a month. That part bears a whole month's demand, fixed and minimum charges "
                    + "and has a whole month's blocks."
            );

        bool StartsMonth(Instant instant) =>
            instant.InZone(_timeline.Zone).Month != (instant - Duration.Epsilon).InZone(_timeline.Zone).Month;
    }

    private BillingMonth Month(int index, int windowSteps)
    {
        var range = _months[index];
        var month = range.Date.Month;
        var days = _timeline.LocalStartOf(range.End - 1).Day - range.Date.Day + 1;
        var periods = _periodOfStep[range.First..range.End].ToHashSet();
        var windows = Windows(range, windowSteps);
        return new BillingMonth
        {
            Name = $"{range.Date:uuuu-MM}",
            First = range.First,
            Count = range.Count,
            Energy =
            [
                .. _tariff.Energy.Select(
                    (period, at) =>
                        new MonthlyEnergy(
                            period.Name,
                            BlocksFor(period, days),
                            periods.Contains(at),
                            Successor(at, month)
                        )
                ),
            ],
            Demand =
            [
                .. _demand.Select(charge => Demand(charge, index, windows)),
                .. _tariff.Coincident.Select(charge => Coincident(charge, range)),
            ],
            BillingDemand = BillingDemandIn(month),
            Fixed = _tariff.FixedPerMonth + (_tariff.FixedPerDay * days),
            Reactive = _tariff.ReactivePricePerKvar * (_tariff.ReactiveDemandKvar ?? 0),
            Minimum = _tariff.MinimumPerMonth ?? (_tariff.MinimumPerDay * days),
            Riders =
            [
                .. _tariff
                    .Riders.Where(rider => rider.Months?.Contains(month) != false)
                    .Select(rider => new Rider(rider.Name, rider.ShareOfBase, rider.PricePerKwh)),
            ],
            EndsYear = index % 12 == 11 || index == _months.Count - 1,
        };
    }

    /// <summary>
    /// The charge whose kW sizes blocks of kWh per kW: one on all hours, or else the one added for that purpose.
    /// </summary>
    private int? BillingDemandIn(int month)
    {
        if (!_needsBillingDemand)
            return null;
        var allHours = Array.FindIndex(_demand, charge => charge.When.IsAlways && charge.Months.Contains(month));
        return allHours >= 0 ? allHours : _demand.Length - 1;
    }

    /// <summary>Windows keep to the clock, wherever the period starts.</summary>
    private int[][] Windows(StepRange range, int windowSteps)
    {
        var stepOfDay = _timeline.LocalStartOf(range.First).TickOfDay / _timeline.Step.BclCompatibleTicks;
        var lead = (int)(stepOfDay % windowSteps);
        return
        [
            .. Enumerable
                .Range(range.First, range.Count)
                .GroupBy(step => (step - range.First + lead) / windowSteps)
                .Select(steps => steps.ToArray()),
        ];
    }

    private static EnergyBlock[] BlocksFor(EnergyPeriod period, int days) =>
        period.LimitsAreDaily
            ? [.. period.Blocks.Select(block => block with { UpToKwh = block.UpToKwh * days })]
            : period.Blocks;

    /// <summary>
    /// A period's credit stays with it,
    /// or passes to the period that takes over most of its hours when the season changes.
    /// </summary>
    private int Successor(int period, int month)
    {
        var next = (month % 12) + 1;
        var slots = TariffSlot.All.Where(slot => _periodOfSlot[slot.Index] == period).ToList();
        var goesOn = slots.Exists(slot => slot.Month == next);
        if (goesOn)
            return period;
        return slots
            .Where(slot => slot.Month == month)
            .CountBy(slot => _periodOfSlot[(slot with { Month = next }).Index])
            .OrderByDescending(taker => taker.Value)
            .Select(taker => taker.Key)
            .FirstOrDefault(period);
    }

    private MonthlyDemand Demand(DemandCharge charge, int index, int[][] windows)
    {
        int[][] measured = [.. windows.Where(window => charge.When.Covers(_slotOfStep[window[0]]))];
        var isBilled = charge.Months.Contains(_months[index].Date.Month);
        if (!isBilled)
            return new MonthlyDemand(charge.Name, measured, Blocks: [], Floors: [], MinimumKw: 0);
        RatchetFloor[] floors = [.. charge.Ratchets.SelectMany(ratchet => Floors(ratchet, index))];
        return new MonthlyDemand(charge.Name, measured, charge.Blocks, floors, charge.MinimumKw);
    }

    private IEnumerable<RatchetFloor> Floors(Ratchet ratchet, int index)
    {
        var share = ratchet.ShareByMonth[_months[index].Date.Month - 1];
        if (share <= 0)
            yield break;
        for (var back = 1; back <= ratchet.LookbackMonths; back++)
        {
            var earlier = index - back;

            // A month before the period then stands for the same calendar month within its first year.
            if (earlier < 0 && ratchet.Wraps)
                earlier = ((earlier % 12) + 12) % 12;
            var isOtherMonthOfPeriod = earlier >= 0 && earlier < _months.Count && earlier != index;
            if (isOtherMonthOfPeriod && ratchet.Months.Contains(_months[earlier].Date.Month))
                yield return new RatchetFloor(earlier, share);
        }
    }

    private MonthlyDemand Coincident(CoincidentCharge charge, StepRange range)
    {
        var steps = new SortedSet<int>();
        foreach (var start in charge.Starts)
        {
            var first = _timeline.IndexOf(start.InZoneLeniently(_timeline.Zone).ToInstant());
            if (first < 0 || first >= _timeline.Count)
                _findings.Warn(
                    $"The system peak at {start:uuuu-MM-dd HH:mm} lies outside the period, so it is not billed."
                );
            else if (first >= range.First && first < range.End)
                steps.UnionWith(
                    Enumerable.Range(first, Math.Min((int)(charge.Lasting / _timeline.Step), range.End - first))
                );
        }

        if (steps.Count == 0)
            return new MonthlyDemand(charge.Name, Windows: [], Blocks: [], Floors: [], MinimumKw: 0);

        // All the month's system peaks form one window, so the charge falls on their mean.
        int[] window = [.. steps];
        return new MonthlyDemand(charge.Name, [window], [new DemandBlock(charge.PricePerKw)], Floors: [], MinimumKw: 0);
    }
}

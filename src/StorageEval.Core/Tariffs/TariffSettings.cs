using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;

namespace StorageEval.Core.Tariffs;

/// <summary>A tariff in a scenario: a file, the short form, or a file with terms added.</summary>
internal sealed class TariffSettings : Section
{
    public const double MaxPrice = 1e6;
    public const double MaxAmount = 1e12;
    private const int MaxCharges = 200;

    /// <summary>A URDB record, or the short form in a file of its own.</summary>
    [Shorthand]
    public InputPath? File { get; set; }

    /// <summary>The version of the short form.</summary>
    [Bounds(1, 1)]
    public int? Format { get; set; }

    public List<EnergySettings>? Energy { get; set; }

    /// <summary>Per MWh, on top of <see cref="Energy"/>.</summary>
    public SeriesSettings? RealTimePrices { get; set; }

    public List<DemandSettings>? Demand { get; set; }

    public List<CoincidentSettings>? CoincidentDemand { get; set; }

    public Duration? DemandWindow { get; set; }

    public RatchetHistory? RatchetHistory { get; set; }

    /// <summary>What a URDB record's charge for reactive power is billed on in every month.</summary>
    [Bounds(0, MaxAmount)]
    public double? ReactiveDemandKvar { get; set; }

    [Bounds(-MaxAmount, MaxAmount)]
    public double? FixedPerMonth { get; set; }

    [Bounds(-MaxAmount, MaxAmount)]
    public double? FixedPerDay { get; set; }

    [Bounds(0, MaxAmount)]
    public double? MinimumPerMonth { get; set; }

    [Bounds(0, MaxAmount)]
    public double? MinimumPerYear { get; set; }

    public ExportSettings? Export { get; set; }

    public List<RiderSettings>? Riders { get; set; }

    public List<TaxSettings>? Taxes { get; set; }

    public List<LocalDate>? Holidays { get; set; }

    public HolidayCalendar? HolidayCalendar { get; set; }

    /// <summary>The whole tariff, with its file read.</summary>
    internal Tariff Read(IInputFiles files, Findings findings)
    {
        var tariff = AddTo(File is null ? new Tariff() : files.Read<Tariff>(File, findings));
        if (tariff.UnsupportedExportRule is { } rule)
            throw new InputException(
                Place,
                $"the record's dgrules {Spelling.Quote(rule)} is not supported; "
                    + "choose a rule with 'tariff: {file: ..., export: ...}'."
            );
        var needsSellPrice = tariff.Export is { Rule: ExportRule.NetBilling, HasPrice: false };
        if (needsSellPrice && tariff.Energy.All(period => period.SellPricePerKwh is null))
            throw new InputException(
                PlaceOf(nameof(Export)),
                "net billing has no price; give 'export' one of 'price_per_kwh', 'share_of_retail' and 'prices'."
            );
        if (tariff.ReactivePricePerKvar != 0 && tariff.ReactiveDemandKvar is null)
            findings.Warn(
                $"The tariff's demandreactivepowercharge of {tariff.ReactivePricePerKvar} per kvar "
                    + "is billed on 0 kvar; set 'reactive_demand_kvar' to change that. Storage does not alter it."
            );
        if (tariff.ReactivePricePerKvar == 0 && tariff.ReactiveDemandKvar is not null)
            throw new InputException(
                PlaceOf(nameof(ReactiveDemandKvar)),
                "the tariff has no charge for reactive power; remove 'reactive_demand_kvar'."
            );
        if (RatchetHistory is not null && tariff.Demand.All(charge => charge.Ratchets.Count == 0))
            throw new InputException(
                PlaceOf(nameof(RatchetHistory)),
                "the tariff has no ratchet; remove 'ratchet_history'."
            );
        return tariff;
    }

    /// <summary>Lists add to the other tariff's; <c>energy</c> and single values take the place of its own.</summary>
    internal Tariff AddTo(Tariff basis) =>
        basis with
        {
            Energy = Energy is null ? basis.Energy : EnergyPeriods(Energy),
            RealTimePrices = RealTimePrices ?? basis.RealTimePrices,
            Demand =
            [
                .. basis
                    .Demand.Concat((Demand ?? []).Select((charge, index) => charge.ToCharge($"demand {index + 1}")))
                    .Select(WithHistory),
            ],
            Coincident =
            [
                .. basis.Coincident,
                .. (CoincidentDemand ?? []).Select(charge => new CoincidentCharge(
                    charge.Name,
                    charge.At,
                    charge.Lasting,
                    charge.PricePerKw
                )),
            ],
            DemandWindow = DemandWindow ?? basis.DemandWindow,
            ReactiveDemandKvar = ReactiveDemandKvar ?? basis.ReactiveDemandKvar,
            FixedPerMonth = FixedPerMonth ?? (FixedPerDay is null ? basis.FixedPerMonth : 0),
            FixedPerDay = FixedPerDay ?? (FixedPerMonth is null ? basis.FixedPerDay : 0),
            MinimumPerMonth = MinimumPerMonth ?? basis.MinimumPerMonth,
            MinimumPerDay = MinimumPerMonth is null ? basis.MinimumPerDay : null,
            MinimumPerYear = MinimumPerYear ?? basis.MinimumPerYear,
            Export = Export ?? basis.Export,
            UnsupportedExportRule = Export is null ? basis.UnsupportedExportRule : null,
            Riders = [.. basis.Riders, .. Riders ?? []],
            Taxes = [.. basis.Taxes, .. Taxes ?? []],
            Holidays = [.. basis.Holidays, .. Holidays ?? []],
            HolidayCalendar = HolidayCalendar ?? basis.HolidayCalendar,
        };

    internal override void Complete(Findings findings)
    {
        if (File is null && Energy is null && RealTimePrices is null && Demand is null && CoincidentDemand is null)
            findings.Refuse(
                Place,
                "the tariff has no prices; give 'file', or 'energy', 'real_time_prices' or 'demand'."
            );
        int?[] chargeCounts = [Energy?.Count, Demand?.Count, CoincidentDemand?.Count, Riders?.Count, Taxes?.Count];
        if (chargeCounts.Sum() > MaxCharges)
            findings.Refuse(Place, $"the tariff has over {MaxCharges} charges, which is the limit.");
        if (DemandWindow is { } window && Time.Steps.Common(window, Time.Steps.Hour) != window)
            findings.Refuse(
                PlaceOf(nameof(DemandWindow)),
                "the demand window must divide an hour, such as 15min, 30min or 1h."
            );
    }

    private EnergyPeriod[] EnergyPeriods(List<EnergySettings> written)
    {
        EnergyPeriod[] periods =
        [
            .. written.Select(
                (period, index) => period.ToPeriod(written.Count == 1 ? "energy" : $"period {index + 1}")
            ),
        ];
        var used = new HashSet<int>();
        foreach (var slot in TariffSlot.All)
        {
            var index = Array.FindIndex(periods, period => period.When.Covers(slot));
            if (index < 0)
                throw new InputException(
                    PlaceOf(nameof(Energy)),
                    $"no energy price covers {slot}; end the list with an entry that has no months, days or hours."
                );
            used.Add(index);
        }

        var hidden = written.Where((_, index) => !used.Contains(index)).FirstOrDefault();
        if (hidden is not null)
            throw new InputException(
                hidden.Place,
                "this price never applies, since the first entry that covers a time prices it; move it up the list."
            );
        return periods;
    }

    private DemandCharge WithHistory(DemandCharge charge)
    {
        if (RatchetHistory is null)
            return charge;
        var wraps = RatchetHistory == Tariffs.RatchetHistory.Repeat;
        return charge with { Ratchets = [.. charge.Ratchets.Select(ratchet => ratchet with { Wraps = wraps })] };
    }
}

/// <summary>What ratchets find in the months before the period.</summary>
internal enum RatchetHistory
{
    None,

    /// <summary>The peak of the same calendar month within the period.</summary>
    Repeat,
}

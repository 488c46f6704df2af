using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Tariffs;
using static StorageEval.Core.Tariffs.TimedChargeSettings;

namespace StorageEval.Data.Tariffs;

/// <summary>Turns a record of the OpenEI Utility Rate Database into a tariff. Periods are named from 1, as on its web pages.</summary>
internal sealed class UrdbReader(UrdbRecord record, Findings findings)
{
    private const int MaxPeriods = 100;

    // These say what the tariff is and who may take it; none changes the bill of one meter.
    private static readonly HashSet<string> Descriptions =
    [
        "label",
        "uri",
        "name",
        "utility",
        "eiaid",
        "country",
        "sector",
        "servicetype",
        "description",
        "source",
        "sourceparent",
        "approved",
        "is_default",
        "startdate",
        "enddate",
        "latest_update",
        "revisions",
        "supersedes",
        "supercedes",
        "phasewiring",
        "peakkwcapacitymin",
        "peakkwcapacitymax",
        "peakkwcapacityhistory",
        "peakkwhusagemin",
        "peakkwhusagemax",
        "peakkwhusagehistory",
        "demandunits",
        "voltageminimum",
        "voltagemaximum",
        "voltagecategory",
        "fixedchargeeaaddl",
    ];

    private static readonly string[] Structures =
    [
        "energyratestructure",
        "flatdemandstructure",
        "demandratestructure",
        "coincidentratestructure",
    ];
    private static readonly string[] FreeText = ["energyattrs", "demandattrs", "fixedattrs"];

    public Tariff Read()
    {
        var energy = EnergyPeriods();
        var tariff = new Tariff
        {
            Demand = DemandCharges(energy),
            DemandWindow = DemandWindow(),
            ReactivePricePerKvar = record.Number("demandreactivepowercharge") ?? 0,
            Riders = FuelAdjustments(),
        };
        tariff = WithExport(WithMinimum(WithFixed(energy.Length > 0 ? tariff with { Energy = energy } : tariff)));
        if (FreeText.Where(field => record[field] is not null).ToList() is [_, ..] notes)
            findings.Warn(
                $"{FileName}: the free text in {string.Join(" and ", notes)} is not billed. Add any term of it that applies to the site."
            );
        WarnOfUnpricedTiers();
        record.RefuseUnread(field =>
            Descriptions.Contains(field) || field.EndsWith("comments", StringComparison.Ordinal)
        );
        return energy.Length > 0 || tariff.Demand.Count > 0
            ? tariff
            : throw new InputException(record.Place, "the record has no energy or demand prices.");
    }

    private string FileName => Path.GetFileName(record.Place.File);

    private void WarnOfUnpricedTiers()
    {
        var tiers = Structures.SelectMany(Periods).SelectMany(period => UrdbRecord.Items(period)).OfType<MapNode>();
        if (tiers.FirstOrDefault(tier => new UrdbRecord(tier)["rate"] is null) is { } unpriced)
            findings.Warn($"{unpriced.Place}: a tier without a 'rate' is billed at its 'adj' alone, or else at 0.");
    }

    private EnergyPeriod[] EnergyPeriods() =>
        [
            .. Scheduled("energyratestructure", "energyweekdayschedule", "energyweekendschedule")
                .Select(period => UrdbTiers.Energy($"period {period.Number}", period.When, period.Tiers)),
        ];

    private DemandCharge[] DemandCharges(EnergyPeriod[] energy)
    {
        var (flat, ratchets) = (FlatDemand(), Ratchets());
        var timed = TimedDemand(
            "period",
            "demandratestructure",
            "demandrateunit",
            "demandweekdayschedule",
            "demandweekendschedule"
        );

        // The database's manual and its records spell this field differently.
        var schedule = record["coincidentrateschedule"] is null ? "coincidentschedule" : "coincidentrateschedule";
        var coincident = TimedDemand(
            "coincident period",
            "coincidentratestructure",
            "coincidentrateunit",
            schedule,
            schedule
        );
        if (coincident.Length > 0)
            findings.Warn(
                $"{FileName}: the record does not say when the system peaks, so coincident demand is billed on the site's own peak in the scheduled hours."
            );
        if (ratchets.Count == 0)
            return [.. flat, .. timed, .. coincident];

        // The record does not say which charge a ratchet belongs to. It is the month's billing demand wherever there is one.
        if (flat.Length == 0 && energy.Any(period => period.Blocks.Any(block => block.DependsOnDemand)))
            flat = [new DemandCharge("flat", TimeOfUse.Always, AllMonths, [new DemandBlock(0)], [])];
        if (flat.Length > 0 && timed.Length > 0)
            findings.Warn(
                $"{FileName}: the ratchet is applied to the flat demand charge, and not to the time-of-use ones."
            );
        return flat.Length > 0
            ? [.. flat.Select(Ratcheted), .. timed, .. coincident]
            : [.. timed.Select(Ratcheted), .. coincident];

        DemandCharge Ratcheted(DemandCharge charge) => charge with { Ratchets = ratchets };
    }

    private DemandCharge[] FlatDemand()
    {
        var (periods, months) = (Periods("flatdemandstructure"), record["flatdemandmonths"]);
        var unit = record["flatdemandunit"];
        if (periods.Count == 0)
            return [];
        var periodOfMonth =
            months is null && periods.Count == 1
                ? new int[12]
                : PeriodNumbers(months ?? throw Missing("flatdemandmonths"), 12, periods.Count);
        return Priced(
            unit,
            periods.Select(
                (tiers, period) =>
                    new DemandCharge(
                        "flat",
                        TimeOfUse.Always,
                        [.. AllMonths.Where(month => periodOfMonth[month - 1] == period)],
                        UrdbTiers.Demand(tiers),
                        []
                    )
            )
        );
    }

    private DemandCharge[] TimedDemand(string name, string structure, string unit, string weekdays, string weekends) =>
        Priced(
            record[unit],
            Scheduled(structure, weekdays, weekends)
                .Select(period => new DemandCharge(
                    $"{name} {period.Number}",
                    period.When,
                    [.. TariffSlot.All.Where(period.When.Covers).Select(slot => slot.Month).Distinct()],
                    UrdbTiers.Demand(period.Tiers),
                    []
                ))
        );

    private static DemandCharge[] Priced(SettingNode? unit, IEnumerable<DemandCharge> charges)
    {
        DemandCharge[] priced = [.. charges.Where(charge => charge.Blocks.Any(block => block.PricePerKw != 0))];
        return
            priced.Length > 0
            && unit is ScalarNode { Text: var text }
            && !text.Equals("kW", StringComparison.OrdinalIgnoreCase)
            ? throw new InputException(
                unit.Place,
                $"demand in {Spelling.Quote(text)} is not supported; convert the prices to kW a month."
            )
            : priced;
    }

    private List<Ratchet> Ratchets()
    {
        var ratchets = new List<Ratchet>();
        if (record.Monthly("demandratchetpercentage", 0, 1) is { } shares && shares.Any(share => share > 0))
            ratchets.Add(new Ratchet(shares, 11, AllMonths, Wraps: false));

        var range = (int)(record.Number("lookbackrange", 0, RatchetSettings.MaxLookbackMonths) ?? 0);
        var flags = record.Monthly("lookbackmonths", 0, 1);
        int[] named = [.. AllMonths.Where(month => flags?[month - 1] > 0)];
        if (record.Number("lookbackpercent", 0, 1) is not (> 0 and var percent))
            return ratchets;
        if (range == 0 && named.Length == 0)
            throw new InputException(
                record.PlaceOf("lookbackpercent"),
                "the ratchet has no months to look back on; give 'lookbackrange' or 'lookbackmonths'."
            );

        // Named months set the floor for the whole year, the months before them included.
        ratchets.Add(
            new Ratchet(
                [.. AllMonths.Select(_ => percent)],
                range > 0 ? range : 11,
                named.Length > 0 ? named : AllMonths,
                Wraps: range == 0
            )
        );
        return ratchets;
    }

    private Duration? DemandWindow() =>
        record.Number("demandwindow", 0, 60) switch
        {
            null or 0 => null,
            { } minutes when double.IsInteger(minutes) && 60 % minutes == 0 => Duration.FromMinutes(minutes),
            _ => throw new InputException(
                record.PlaceOf("demandwindow"),
                "a demand window that does not divide 60 minutes is not supported."
            ),
        };

    private RiderSettings[] FuelAdjustments() =>
        [
            .. (record.Monthly("fueladjustmentsmonthly", -TariffSettings.MaxPrice, TariffSettings.MaxPrice) ?? [])
                .Select(
                    (price, index) =>
                        new RiderSettings
                        {
                            Name = "fuel adjustment",
                            PricePerKwh = price,
                            Months = [index + 1],
                        }
                )
                .Where(rider => rider.PricePerKwh != 0),
        ];

    private Tariff WithFixed(Tariff tariff)
    {
        var older = record.Number("fixedmonthlycharge");
        return (record.Number("fixedchargefirstmeter"), ChargedPer("fixedchargeunits")) switch
        {
            (null, _) => tariff with { FixedPerMonth = older ?? 0 },
            ({ } amount, PeriodUnits.Days) => tariff with { FixedPerDay = amount },
            ({ } amount, PeriodUnits.Years) => tariff with { FixedPerMonth = amount / 12 },
            ({ } amount, _) => tariff with { FixedPerMonth = amount },
        };
    }

    /// <summary>A minimum of zero is how records say that there is none.</summary>
    private Tariff WithMinimum(Tariff tariff)
    {
        tariff = tariff with
        {
            MinimumPerMonth = Positive("minmonthlycharge"),
            MinimumPerYear = Positive("annualmincharge"),
        };
        return (Positive("mincharge"), ChargedPer("minchargeunits")) switch
        {
            (null, _) => tariff,
            (var amount, PeriodUnits.Days) => tariff with { MinimumPerDay = amount, MinimumPerMonth = null },
            (var amount, PeriodUnits.Years) => tariff with { MinimumPerYear = amount },
            (var amount, _) => tariff with { MinimumPerMonth = amount },
        };

        double? Positive(string field) => record.Number(field, min: 0) is > 0 and var amount ? amount : null;
    }

    private PeriodUnits ChargedPer(string field) =>
        record.Text(field)?.ToLowerInvariant() switch
        {
            null or "$/month" => PeriodUnits.Months,
            "$/day" => PeriodUnits.Days,
            "$/year" => PeriodUnits.Years,
            var other => throw new InputException(
                record.PlaceOf(field),
                $"the unit {Spelling.Quote(other)} is not supported; expected $/day, $/month or $/year."
            ),
        };

    private Tariff WithExport(Tariff tariff)
    {
        var (written, isNetMetered) = (record.Text("dgrules"), record.Number("usenetmetering", 0, 1) > 0);
        var sells = tariff.Energy.Any(period => period.SellPricePerKwh is not (null or 0));
        ExportRule? rule = written?.ToLowerInvariant() switch
        {
            "net metering" => ExportRule.NetMetering,
            null when isNetMetered => ExportRule.NetMetering,
            null or "net billing instantaneous" => sells ? ExportRule.NetBilling : ExportRule.None,
            _ => null,
        };
        if (rule == ExportRule.NetMetering && sells)
            findings.Warn(
                $"{FileName}: 'sell' prices are not used under the record's net metering; 'export: net-billing' uses them."
            );
        return rule is null
            ? tariff with
            {
                UnsupportedExportRule = written,
            }
            : tariff with
            {
                Export = new ExportSettings { Rule = rule.Value },
            };
    }

    private List<(int Number, TimeOfUse When, SettingNode Tiers)> Scheduled(
        string structure,
        string weekdayField,
        string weekendField
    )
    {
        var (periods, weekdays, weekends) = (Periods(structure), record[weekdayField], record[weekendField]);
        if (periods.Count == 0)
        {
            return weekdays is null || Schedule(weekdays, MaxPeriods).All(hours => hours.All(period => period == 0))
                ? []
                : throw new InputException(
                    weekdays.Place,
                    $"the schedule has periods, but the record has no '{structure}' to price them."
                );
        }

        var (onWeekdays, onWeekends) = (
            Schedule(weekdays ?? throw Missing(weekdayField), periods.Count),
            Schedule(weekends ?? throw Missing(weekendField), periods.Count)
        );
        return
        [
            .. periods.Select(
                (tiers, period) =>
                    (
                        period + 1,
                        new TimeOfUse(slot =>
                            (slot.IsWeekend ? onWeekends : onWeekdays)[slot.Month - 1][slot.Hour] == period
                        ),
                        tiers
                    )
            ),
        ];
    }

    private IReadOnlyList<SettingNode> Periods(string structure) =>
        record[structure] switch
        {
            null => [],
            ListNode { Items.Count: <= MaxPeriods } list => list.Items,
            var other => throw new InputException(other.Place, $"expected a list of at most {MaxPeriods} periods."),
        };

    private static int[][] Schedule(SettingNode months, int periods) =>
        [.. UrdbRecord.Items(months, 12).Select(hours => PeriodNumbers(hours, 24, periods))];

    private static int[] PeriodNumbers(SettingNode list, int count, int periods) =>
        [
            .. UrdbRecord
                .Items(list, count)
                .Select(item =>
                {
                    var period = UrdbRecord.NumberOf(item, 0, periods - 1);
                    if (!double.IsInteger(period))
                        throw new InputException(item.Place, $"found {period}; a period is a whole number.");
                    return (int)period;
                }),
        ];

    private InputException Missing(string field) =>
        new(record.Place, $"the record has prices but no '{field}' to say when they apply.");
}

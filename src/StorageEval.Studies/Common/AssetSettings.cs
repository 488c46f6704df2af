using StorageEval.Core.Assets;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Technologies;

namespace StorageEval.Studies.Common;

/// <summary>A storage asset in a scenario, or a row of an asset table.</summary>
internal class AssetSettings : Section
{
    public const int MaxAssets = 1_000_000;

    public required string Name { get; set; }

    /// <summary>The catalogue entry that gives the defaults of the other keys, and the costs.</summary>
    public string? Technology { get; set; }

    /// <summary>The rating in both directions, unless one has its own.</summary>
    [Bounds(StorageKeys.MinSize, StorageKeys.MaxPowerMw)]
    public double? PowerMw { get; set; }

    [Bounds(StorageKeys.MinSize, StorageKeys.MaxPowerMw)]
    public double? ChargePowerMw { get; set; }

    [Bounds(StorageKeys.MinSize, StorageKeys.MaxPowerMw)]
    public double? DischargePowerMw { get; set; }

    [Bounds(StorageKeys.MinSize, StorageKeys.MaxEnergyMwh)]
    public required double EnergyMwh { get; set; }

    [Bounds(StorageKeys.MinEfficiency, 1)]
    public double ChargeEfficiency { get; set; } = StorageKeys.DefaultEfficiency;

    [Bounds(StorageKeys.MinEfficiency, 1)]
    public double DischargeEfficiency { get; set; } = StorageKeys.DefaultEfficiency;

    [Bounds(0, 1)]
    public double InitialSoc { get; set; } = StorageKeys.DefaultInitialSoc;

    [Bounds(0, 1)]
    public double MinSoc { get; set; }

    [Bounds(0, 1)]
    public double MaxSoc { get; set; } = 1;

    /// <summary>The share of stored energy lost in an hour.</summary>
    [Bounds(0, StorageKeys.MaxSelfDischargePerHour)]
    public double SelfDischargePerHour { get; set; }

    /// <summary>On each MWh charged and each MWh discharged, at the grid side.</summary>
    [Bounds(0, StorageKeys.MaxDegradationCostPerMwh)]
    public double DegradationCostPerMwh { get; set; }

    [Bounds(0, StorageKeys.MaxPowerMw)]
    public double MinChargeMw { get; set; }

    [Bounds(0, StorageKeys.MaxPowerMw)]
    public double MinDischargeMw { get; set; }

    /// <summary>How many such assets there are.</summary>
    [Bounds(1, MaxAssets)]
    public int Count { get; set; } = 1;

    /// <summary>What <see cref="Technology"/> names, once it has been looked up.</summary>
    internal Technology? CatalogueEntry { get; private set; }

    /// <summary>The assets that this entry stands for; several are numbered after its name.</summary>
    internal IEnumerable<StorageAsset> ToAssets()
    {
        if (Technology is not null && CatalogueEntry is null)
            throw TechnologyCatalogue.BuiltIn.Unknown(Technology, PlaceOf(nameof(Technology)));
        var asset = ToAsset();
        return Count == 1
            ? [asset]
            : Enumerable.Range(1, Count).Select(number => asset with { Name = Numbered(Name, number, Count) });
    }

    /// <summary>Pads the number, so that names sort in numerical order.</summary>
    internal static string Numbered(string name, int number, int count) =>
        $"{name}-{$"{number}".PadLeft($"{count}".Length, '0')}";

    /// <summary>Takes defaults from one of the scenario's own technologies. A built-in one needs no call.</summary>
    internal void LookUpTechnology(TechnologyCatalogue catalogue, Findings findings)
    {
        if (Technology is null || CatalogueEntry is not null)
            return;

        // An unknown name is refused once, here; the empty entry lets the rest of the input be checked.
        TakeDefaults(
            findings.Attempt(() => catalogue.Get(Technology, PlaceOf(nameof(Technology))))
                ?? new Technology { RoundTripEfficiency = 1 },
            findings
        );
        Check(findings);
    }

    internal override void Complete(Findings findings)
    {
        if (Technology is not null && TechnologyCatalogue.BuiltIn.Find(Technology) is { } builtIn)
            TakeDefaults(builtIn, findings);
        if (Technology is null || CatalogueEntry is not null)
            Check(findings);
    }

    private void TakeDefaults(Technology entry, Findings findings)
    {
        CatalogueEntry = entry;
        if (entry.Kind == TechnologyKind.Generation)
            findings.Refuse(
                PlaceOf(nameof(Technology)),
                $"asset '{Name}': '{entry.Name}' generates; name a storage technology."
            );
        else if (
            entry.RoundTripEfficiency is null
            && !(Has(nameof(ChargeEfficiency)) && Has(nameof(DischargeEfficiency)))
        )
            findings.Refuse(
                PlaceOf(nameof(Technology)),
                $"asset '{Name}': '{entry.Name}' has no round_trip_efficiency; "
                    + "give it one, or give the asset charge_efficiency and discharge_efficiency."
            );

        var oneWay = StorageTraits.OneWay(entry.RoundTripEfficiency ?? 1);
        ChargeEfficiency = Default(nameof(ChargeEfficiency), ChargeEfficiency, oneWay);
        DischargeEfficiency = Default(nameof(DischargeEfficiency), DischargeEfficiency, oneWay);
        MinSoc = Default(nameof(MinSoc), MinSoc, entry.MinSoc);
        MaxSoc = Default(nameof(MaxSoc), MaxSoc, entry.MaxSoc);
        InitialSoc = Default(nameof(InitialSoc), InitialSoc, Math.Min(Math.Max(InitialSoc, MinSoc), MaxSoc));
        SelfDischargePerHour = Default(nameof(SelfDischargePerHour), SelfDischargePerHour, entry.SelfDischargePerHour);
        DegradationCostPerMwh = Default(
            nameof(DegradationCostPerMwh),
            DegradationCostPerMwh,
            entry.DegradationCostPerMwh
        );
        if (EnergyMwh / (DischargePowerMw ?? PowerMw) > entry.MaxDurationHours)
            findings.Warn(
                $"'{entry.Name}' suits discharges of up to {entry.MaxDurationHours} h, "
                    + "but an asset of that technology lasts longer."
            );

        double Default(string property, double value, double? fromEntry) => Has(property) ? value : fromEntry ?? value;
    }

    private void Check(Findings findings)
    {
        if ((ChargePowerMw ?? PowerMw) is null || (DischargePowerMw ?? PowerMw) is null)
        {
            findings.Refuse(
                Place,
                $"asset '{Name}' has no rating; give 'power_mw', or both 'charge_power_mw' and 'discharge_power_mw'."
            );
            return;
        }

        var asset = ToAsset();
        if (MinSoc >= MaxSoc)
            Refuse(nameof(MinSoc), $"min_soc {MinSoc} must be below max_soc {MaxSoc}");
        else if (InitialSoc < MinSoc || InitialSoc > MaxSoc)
            Refuse(nameof(InitialSoc), $"initial_soc {InitialSoc} must lie from min_soc {MinSoc} to max_soc {MaxSoc}");
        if (MinChargeMw > asset.ChargeMw)
            Refuse(
                nameof(MinChargeMw),
                $"min_charge_mw {MinChargeMw} must not exceed the charge rating of {asset.ChargeMw} MW"
            );
        if (MinDischargeMw > asset.DischargeMw)
            Refuse(
                nameof(MinDischargeMw),
                $"min_discharge_mw {MinDischargeMw} must not exceed the discharge rating of {asset.DischargeMw} MW"
            );

        // Plans head for initial_soc. One that can never be held would have the asset charge flat out for ever.
        var leakMw = -Math.Log(1 - SelfDischargePerHour) * asset.InitialMwh;
        if (leakMw > asset.ChargeMw * ChargeEfficiency)
            Refuse(
                nameof(SelfDischargePerHour),
                $"it loses {leakMw:G4} MW at initial_soc, more than it can charge; "
                    + "lower self_discharge_per_hour or initial_soc"
            );

        void Refuse(string property, string cause) => findings.Refuse(PlaceOf(property), $"asset '{Name}': {cause}.");
    }

    private StorageAsset ToAsset()
    {
        var traits = new StorageTraits(ChargeEfficiency, DischargeEfficiency)
        {
            MinSoc = MinSoc,
            MaxSoc = MaxSoc,
            InitialSoc = InitialSoc,
            SelfDischargePerHour = SelfDischargePerHour,
            DegradationCostPerMwh = DegradationCostPerMwh,
        };
        return traits.Sized(Name, DischargePowerMw ?? PowerMw ?? 0, EnergyMwh) with
        {
            ChargeMw = ChargePowerMw ?? PowerMw ?? 0,
            MinChargeMw = MinChargeMw,
            MinDischargeMw = MinDischargeMw,
        };
    }
}

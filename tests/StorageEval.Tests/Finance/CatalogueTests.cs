using StorageEval.Core.Finance;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Technologies;
using StorageEval.Data.Scenarios;
using StorageEval.Studies.Common;

namespace StorageEval.Tests.Finance;

public class CatalogueTests
{
    private readonly Findings _findings = new();

    [Fact]
    public void Every_entry_has_a_source_and_a_year_and_keeps_within_its_bounds() =>
        Assert.All(TechnologyCatalogue.BuiltIn.Entries, entry =>
        {
            Assert.NotNull(entry.Source);
            Assert.NotNull(entry.Year);
            Assert.NotNull(new SettingsBinder(".", _findings).Bind<Technology>(SettingsWriter.Write(entry)));
        });

    [Theory]
    [InlineData("solar-2008", 4294, 0)]
    [InlineData("solar-2030", 1958, 0)]
    [InlineData("offshore-wind-2008", 3168, 0)]
    [InlineData("offshore-wind-2030", 1886, 0)]
    [InlineData("inland-wind-2008", 1507, 0)]
    [InlineData("inland-wind-2030", 960, 0)]
    [InlineData("hydrogen-2008", 1889, 28.1)]
    [InlineData("hydrogen-2030", 828, 11.2)]
    [InlineData("central-battery-2008", 1060, 424)]
    [InlineData("central-battery-2030", 503, 256)]
    [InlineData("vehicle-to-grid-2008", 40, 44.9)]
    [InlineData("vehicle-to-grid-2030", 40, 26.7)]
    public void Entries_give_the_present_costs_printed_by_Budischak(string name, double perKw, double perKwh)
    {
        var (entry, annuity) = (TechnologyCatalogue.BuiltIn.Find(name)!, Discounting.Annuity(0.12, 20));

        Assert.Equal(
            perKw,
            (entry.PowerCostPerKw + (entry.FixedOmPerKwYear * annuity)) * 20 / entry.PowerLifeYears ?? 0,
            2.0
        );
        Assert.Equal(
            perKwh,
            (entry.EnergyCostPerKwh + (entry.FixedOmPerKwhYear * annuity)) * 20 / entry.CalendarLifeYears ?? 0,
            0.05
        );
    }

    [Theory]
    [InlineData("commercial-lithium-ion", 5.66805e-4)]
    [InlineData("commercial-lead-acid", 2.56619e-3)]
    public void A_cycle_of_half_depth_uses_the_life_that_Fisher_gives(string name, double lifeUsed)
    {
        var entry = TechnologyCatalogue.BuiltIn.Find(name)!;

        Assert.Equal(lifeUsed, Math.Pow(0.5, entry.DepthExponent) / entry.CycleLife!.Value, 1e-8);
    }

    [Fact]
    public void A_technology_fills_only_the_keys_left_out()
    {
        var asset = Bind<AssetSettings>(
                "{name: a, technology: commercial-lead-acid, power_mw: 1, energy_mwh: 2, max_soc: 0.9, discharge_efficiency: 1}"
            )
            .ToAssets()
            .Single();

        Assert.Equal(
            (Math.Sqrt(0.9), 1, 0.4, 1.8),
            (asset.ChargeEfficiency, asset.DischargeEfficiency, asset.MinMwh, asset.MaxMwh)
        );
    }

    [Fact]
    public void The_users_entry_starts_from_the_one_it_is_based_on()
    {
        var catalogue = TechnologyCatalogue.BuiltIn.With(
            [Bind<Technology>("{name: mine, based_on: vanadium-flow, min_soc: 0.6, energy_cost_per_kwh: 300}")],
            _findings
        );
        var entry = Bind<AssetSettings>("{name: a, technology: mine, power_mw: 1, energy_mwh: 10}");

        entry.LookUpTechnology(catalogue, _findings);

        _findings.ThrowIfRefused();
        Assert.Equal((Math.Sqrt(0.65), 6), (entry.ChargeEfficiency, entry.ToAssets().Single().InitialMwh));
        Assert.Equal((300, 400), (entry.CatalogueEntry!.EnergyCostPerKwh, entry.CatalogueEntry.PowerCostPerKw));
        Assert.Equal(600, TechnologyCatalogue.BuiltIn.Find("vanadium-flow")!.EnergyCostPerKwh);
    }

    [Theory]
    [InlineData("lithium-iron", "Did you mean 'lithium-ion'?")]
    [InlineData("solar-2030", "name a storage technology")]
    [InlineData("hydrogen-fuel-cell", "has no round_trip_efficiency")]
    public void A_technology_that_cannot_serve_is_refused(string name, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() =>
                    Bind<AssetSettings>($"{{name: a, technology: {name}, power_mw: 1, energy_mwh: 2}}").ToAssets()
                )
                .Message
        );

    private T Bind<T>(string yaml)
        where T : Section
    {
        var section = new SettingsBinder(".", _findings).Bind<T>(YamlNodes.Parse(yaml, new Place("test", 1))!);
        _findings.ThrowIfRefused();
        return section!;
    }
}

using StorageEval.Core.Finance;
using StorageEval.Core.Input;
using StorageEval.Core.Technologies;

namespace StorageEval.Studies.Common.Finance;

/// <summary>The <c>finance</c> section of a valuation or a market study.</summary>
internal sealed class FinanceSettings : FinanceTerms
{
    private const int MaxAssets = 10_000;
    private const int YearsWithoutKnownLife = 15;

    /// <summary>The assets to appraise; by default all. An entry with a count stands for all its assets.</summary>
    public List<string>? Assets { get; set; }

    /// <summary>Chooses the assets and their costs, and fills the defaults that depend on them.</summary>
    /// <param name="entries">The study's assets, with their technologies looked up.</param>
    /// <param name="services">The names of the revenues, in the order in which the study will give them.</param>
    /// <param name="inputs">Takes the problems.</param>
    internal FinancePlan Plan(IEnumerable<AssetSettings> entries, IReadOnlyList<string> services, StudyInputs inputs)
    {
        var chosen = Choose(entries, inputs.Findings);
        if (chosen.Count is 0 or > MaxAssets)
            inputs.Findings.Refuse(
                PlaceOf(nameof(Assets)),
                $"finance takes 1 to {MaxAssets:N0} assets, and here has {(chosen.Count == 0 ? "none" : "more")}; "
                    + "name them in 'finance.assets'."
            );
        if (
            chosen.Find(one => one.Costs is { PowerCostPerKw: null, EnergyCostPerKwh: null, FixedCost: null }) is
            { } unpriced
        )
            inputs.Findings.Refuse(
                Place,
                $"asset '{unpriced.Asset.Name}' has no capital cost; give it a 'technology', "
                    + "or give 'power_cost_per_kw' and 'energy_cost_per_kwh' here."
            );
        CheckServices(services, inputs.Findings);

        ProjectYears ??= Math.Clamp(
            (int)(chosen.Min(one => one.Costs.CalendarLifeYears) ?? YearsWithoutKnownLife),
            1,
            MaxYears
        );
        RevenueFadeShare ??= 1;
        Complete(inputs.Findings);
        return new FinancePlan(
            this,
            [.. chosen.OrderBy(one => one.Asset.Name, StringComparer.Ordinal)],
            services,
            inputs.Scenario.Currency
        );
    }

    private List<FinancedAsset> Choose(IEnumerable<AssetSettings> entries, Findings findings)
    {
        var wanted = Assets?.ToHashSet();
        HashSet<string> known = [];
        List<FinancedAsset> chosen = [];
        foreach (var entry in entries)
        {
            CostsAndLife? costs = null;
            foreach (var asset in entry.ToAssets())
            {
                known.UnionWith([entry.Name, asset.Name]);
                if (
                    chosen.Count <= MaxAssets
                    && (wanted is null || wanted.Contains(entry.Name) || wanted.Contains(asset.Name))
                )
                    chosen.Add(
                        new FinancedAsset(
                            asset,
                            entry.CatalogueEntry,
                            costs ??= Over<CostsAndLife>(entry.CatalogueEntry)
                        )
                    );
            }
        }

        foreach (var name in Assets?.Where(name => !known.Contains(name)) ?? [])
        {
            var advice = Spelling.Nearest(name, known.Take(MaxAssets)) is { } nearest
                ? $" Did you mean '{nearest}'?"
                : "";
            findings.Refuse(PlaceOf(nameof(Assets)), $"no asset is named {Spelling.Quote(name)}.{advice}");
        }

        return chosen;
    }
}

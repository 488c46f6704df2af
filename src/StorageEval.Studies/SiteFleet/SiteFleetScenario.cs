using StorageEval.Core.Finance;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Emissions;
using StorageEval.Studies.Common.Services;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.SiteFleet;

/// <summary>The keys of <c>study: site-fleet</c>.</summary>
[Study("site-fleet")]
internal sealed class SiteFleetScenario : StudySettings
{
    private const int MaxPenetrations = 11;
    private const int MaxSeasons = 12;

    public required FleetSitesSettings Sites { get; set; }

    public CleaningSettings Cleaning { get; set; } = new();

    public FleetStorageSettings Storage { get; set; } = new();

    public TechnologiesSettings? Technologies { get; set; }

    public ServicesSettings Services { get; set; } = new();

    public ThroughputRegulationSettings? ThroughputRegulation { get; set; }

    public EmissionSettings? Emissions { get; set; }

    public FinanceTerms Finance { get; set; } = new();

    /// <summary>The shares of customers with storage at which to show the system's net load.</summary>
    [Bounds(0, 1)]
    public List<double> Penetration { get; set; } = [0, 0.25, 0.5, 1];

    /// <summary>The months of each season.</summary>
    [Bounds(1, 12)]
    public Dictionary<string, List<int>> Seasons { get; set; } =
        new()
        {
            ["winter"] = [12, 1, 2],
            ["spring"] = [3, 4, 5],
            ["summer"] = [6, 7, 8],
            ["autumn"] = [9, 10, 11],
        };

    internal override void Complete(Findings findings)
    {
        Storage.Complete(findings);
        if (Services is not { Deferral: null, LocalLimit: null, Plant: null })
            findings.Refuse(
                PlaceOf(nameof(Services)),
                "'deferral', 'local_limit' and 'plant' belong to one place, not to every site; use 'study: "
                    + "valuation' for them."
            );
        Sites.CheckServices(Services, ThroughputRegulation, findings);
        if (Penetration.Count is 0 or > MaxPenetrations || Penetration.Distinct().Count() < Penetration.Count)
            findings.Refuse(PlaceOf(nameof(Penetration)), $"give from 1 to {MaxPenetrations} different shares.");
        if (Seasons.Count is 0 or > MaxSeasons || Seasons.Values.Any(months => months.Count == 0))
            findings.Refuse(
                PlaceOf(nameof(Seasons)),
                $"give from 1 to {MaxSeasons} seasons, each with its months, such as summer: [6, 7, 8]."
            );
    }

    internal override IStudy Prepare(StudyInputs inputs) => new FleetInput(this, inputs).Read();
}

/// <summary>Many meters under the same terms.</summary>
internal sealed class FleetSitesSettings : SiteTermsSettings
{
    /// <summary>A column, a name or a file for each meter.</summary>
    public required SeriesSettings LoadKw { get; set; }
}

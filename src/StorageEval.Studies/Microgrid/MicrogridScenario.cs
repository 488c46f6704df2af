using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Optimization.Sites.TwoParty;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.Microgrid;

/// <summary>The keys of <c>study: microgrid</c>.</summary>
[Study("microgrid")]
internal sealed class MicrogridScenario : StudySettings
{
    private const int MaxUnits = 50;
    private const int DefaultFrontPoints = 7;

    public required SiteSettings Site { get; set; }

    public List<BatterySettings> Assets { get; set; } = [];

    public TechnologiesSettings? Technologies { get; set; }

    /// <summary>
    /// Makes the site's PV a part of the project. Without it, the PV is there already and has neither cost nor benefit.
    /// </summary>
    public ProjectPvSettings? Pv { get; set; }

    public List<BuildingSettings> Buildings { get; set; } = [];

    public UtilitySettings? Utility { get; set; }

    public EventSettings? DemandResponse { get; set; }

    /// <summary>Who pays for the project; by default the utility, if there is one.</summary>
    public Party? Owner { get; set; }

    /// <summary>Whose value the reported dispatch maximises; by default both parties'.</summary>
    public DispatchAim? DispatchFor { get; set; }

    public Accounting Accounting { get; set; } = Accounting.Shared;

    /// <summary>The levels of customer value on the trade-off front, its ends included.</summary>
    [Bounds(2, 50)]
    public int? FrontPoints { get; set; }

    public PresentValueSettings? PresentValue { get; set; }

    public OutageSettings Outages { get; set; } = new();

    public TimeLimitSettings Solve { get; set; } = new();

    internal override IStudy Prepare(StudyInputs inputs) => new MicrogridStudy(MicrogridInput.Read(this, inputs));

    internal override void Complete(Findings findings)
    {
        Site.RefuseOwnerAndForecast(findings);
        Site.StorageExports ??= true;
        var units = Assets.Sum(asset => (long)asset.Count) + Buildings.Count;
        if (units is 0 or > MaxUnits)
            findings.Refuse(
                PlaceOf(nameof(Assets)),
                $"a microgrid takes 1 to {MaxUnits} batteries and flexible buildings, and this has {units:N0}; "
                    + "give 'assets' or 'buildings', and merge units that are alike."
            );
        if (Pv is not null && Site.PvKw is null)
            findings.Refuse(PlaceOf(nameof(Pv)), "the PV has no output; give 'site.pv_kw'.");
        if (Utility is null)
            CompleteForCustomerAlone(findings);
        else
        {
            Owner = Owner ?? Party.Utility;
            FrontPoints = FrontPoints ?? DefaultFrontPoints;
        }

        if (Accounting == Accounting.Separate && Utility is { SetsHoldBack: true })
            findings.Refuse(
                Utility.Place,
                "'accounting: separate' holds nothing back; remove 'capacity_hours', "
                    + "'capacity_obligation' and 'ancillary_hours'."
            );
        var isCustomers = Utility is null || Accounting == Accounting.Separate;
        DispatchFor ??= isCustomers ? DispatchAim.Customer : DispatchAim.Both;
        if (isCustomers && DispatchFor != DispatchAim.Customer)
            findings.Refuse(
                PlaceOf(nameof(DispatchFor)),
                "without 'utility', and with 'accounting: separate', the dispatch shown is the customer's; "
                    + "remove 'dispatch_for'."
            );
    }

    private void CompleteForCustomerAlone(Findings findings)
    {
        Owner ??= Party.Customer;
        if (Owner == Party.Utility || Accounting == Accounting.Separate || FrontPoints is not null)
            findings.Refuse(
                Place,
                "'owner: utility', 'accounting: separate' and 'front_points' need a 'utility' section; add one, "
                    + "or remove them."
            );
    }
}

internal enum Accounting
{
    /// <summary>One dispatch serves both parties, and what one pays the other cancels.</summary>
    Shared,

    /// <summary>Each party has the assets to itself and the two values are added, which is an upper bound.</summary>
    Separate,
}

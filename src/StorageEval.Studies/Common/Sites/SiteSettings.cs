using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Tariffs;
using StorageEval.Core.Time;
using StorageEval.Optimization.Retail;
using StorageEval.Optimization.Sites;
using StorageEval.Studies.Common.Services;

namespace StorageEval.Studies.Common.Sites;

/// <summary>How storage behind a meter is paid and run, whatever the load.</summary>
internal class SiteTermsSettings : Section
{
    private const double DefaultForecastHours = 14;
    private const int DefaultHistoryDays = 8;

    public required TariffSettings Tariff { get; set; }

    /// <summary>By default an aggregator if there are market services, and else the customer.</summary>
    public SiteOwner? Owner { get; set; }

    /// <summary>
    /// Whether storage may discharge more than the site uses; by default, if the tariff credits exports.
    /// </summary>
    public bool? StorageExports { get; set; }

    public LoadForecast Forecast { get; set; } = LoadForecast.Perfect;

    /// <summary>How far each rolling plan looks.</summary>
    [Bounds(1, 168)]
    public double? ForecastHours { get; set; }

    /// <summary>How many days of the same type the forecast learns from.</summary>
    [Bounds(1, 60)]
    public int? HistoryDays { get; set; }

    /// <summary>Problems go to the findings, which the caller must check.</summary>
    internal SiteTerms On(Timeline timeline, TariffInput tariff, bool sellsServices, Findings findings)
    {
        var calendar = tariff.On(timeline);
        var owner = Owner ?? (sellsServices ? SiteOwner.Aggregator : SiteOwner.Customer);
        if (owner == SiteOwner.Customer && sellsServices)
            findings.Refuse(
                PlaceOf(nameof(Owner)),
                "a customer sells no market services; remove 'services', or choose 'owner: aggregator'."
            );
        if (owner != SiteOwner.Customer && !sellsServices)
            findings.Refuse(
                PlaceOf(nameof(Owner)),
                "this owner sells market services, but there are none; add 'services', or choose 'owner: customer'."
            );
        var persistence =
            Forecast == LoadForecast.Persistence
                ? PersistenceTerms.On(timeline, ForecastHours!.Value, HistoryDays!.Value)
                : null;
        return new SiteTerms(calendar, owner, StorageExports ?? calendar.ExportRule != ExportRule.None, persistence);
    }

    /// <summary>Refuses the services that <see cref="SiteOperation"/> cannot run under these terms.</summary>
    internal void CheckServices(
        ServicesSettings services,
        ThroughputRegulationSettings? byThroughput,
        Findings findings
    )
    {
        if (Forecast == LoadForecast.Persistence && services.CommitsAhead)
            findings.Refuse(
                PlaceOf(nameof(Forecast)),
                "a persistence forecast plans anew at every step, "
                    + "so it cannot commit to capacity or to all-or-nothing deferral; remove one of them."
            );
        if (services.Regulation is not null && byThroughput is not null)
            findings.Refuse(byThroughput.Place, "'services.regulation' is the same product; keep one.");
    }

    internal override void Complete(Findings findings)
    {
        if (Owner == SiteOwner.WholesaleOnly && (StorageExports is not null || Forecast != LoadForecast.Perfect))
            findings.Refuse(
                Place,
                "a wholesale-only owner's storage has its own meter and ignores the load; "
                    + "remove 'storage_exports' and 'forecast'."
            );
        if (Forecast == LoadForecast.Persistence)
        {
            ForecastHours = ForecastHours ?? DefaultForecastHours;
            HistoryDays = HistoryDays ?? DefaultHistoryDays;
        }
        else if (ForecastHours is not null || HistoryDays is not null)
            findings.Refuse(Place, "'forecast_hours' and 'history_days' apply only to 'forecast: persistence'.");
    }
}

/// <summary>One site behind one meter.</summary>
internal sealed class SiteSettings : SiteTermsSettings
{
    public required SeriesSettings LoadKw { get; set; }

    public SeriesSettings? PvKw { get; set; }

    /// <summary>Refuses the keys that only a valuation uses.</summary>
    internal void RefuseOwnerAndForecast(Findings findings)
    {
        if (Owner is not null)
            findings.Refuse(
                PlaceOf(nameof(Owner)),
                "in this study storage is always behind the site's meter; remove 'site.owner'."
            );
        if (Forecast != LoadForecast.Perfect)
            findings.Refuse(
                PlaceOf(nameof(Forecast)),
                "this study plans with perfect foresight; "
                    + "remove 'site.forecast', and try the result in 'study: valuation'."
            );
    }
}

internal enum LoadForecast
{
    Perfect,
    Persistence,
}

using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Retail;

namespace StorageEval.Optimization.Sites;

internal enum SiteOwner
{
    /// <summary>Lowers the bill.</summary>
    Customer,

    /// <summary>Lowers the bill and sells market services.</summary>
    Aggregator,

    /// <summary>Sells market services through a meter of its own, and leaves the bill as it is.</summary>
    WholesaleOnly,
}

/// <summary>How storage behind a meter is paid and run, as plain values that any number of sites can share.</summary>
internal sealed record SiteTerms(
    BillingCalendar Calendar,
    SiteOwner Owner,
    bool StorageExports,
    PersistenceTerms? Persistence
);

/// <summary>A site's terms, load and generation by step.</summary>
internal sealed record Site(SiteTerms Terms, double[] LoadKw, double[]? PvKw = null)
{
    public double[] NetKw() => PvKw is null ? LoadKw : [.. LoadKw.Zip(PvKw, (load, pv) => load - pv)];
}

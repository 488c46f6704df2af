using System.Text.RegularExpressions;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Common.Services;

/// <summary>
/// A reserve product in one direction: regulation up or down, spinning, non-spinning or flexible ramp.
/// </summary>
internal sealed partial class ReserveSettings : MarketServiceSettings
{
    private const int MaxReserves = 20;

    // Results name columns and totals after a reserve, beside those named after these.
    private static readonly string[] TakenNames =
    [
        "energy",
        "regulation",
        "regulation_performance",
        "capacity",
        "capacity_offer",
        "deferral",
        "plant",
        "bill",
        "bill_savings",
        "local_limit",
        "degradation",
        "scheduled",
        "day_ahead",
        "real_time",
        "replayed",
        "total",
    ];

    public required string Name { get; set; }

    public required ReserveDirection Direction { get; set; }

    /// <summary>Per MW and hour.</summary>
    public required SeriesSettings Prices { get; set; }

    /// <summary>The share of an award that is expected to be called.</summary>
    [Bounds(0, 1)]
    public double Deployed { get; set; }

    [Bounds(0, 1000)]
    public double SustainHours { get; set; } = 1;

    /// <summary>Checks a list of reserves as a whole.</summary>
    internal static void CheckList(List<ReserveSettings> reserves, Place place, Findings findings)
    {
        if (reserves.Count > MaxReserves)
            findings.Refuse(place, $"there are {reserves.Count:N0} reserves; the limit is {MaxReserves}.");
        foreach (
            var twin in reserves
                .GroupBy(reserve => reserve.Name, StringComparer.OrdinalIgnoreCase)
                .SelectMany(named => named.Skip(1))
        )
            findings.Refuse(
                twin.PlaceOf(nameof(Name)),
                $"two reserves are named {Spelling.Quote(twin.Name)}; give each its own name."
            );
    }

    internal OnTimeline<ReserveInput> Read(SeriesSet series)
    {
        var prices = series.Read(Prices, Quantity.PricePerMwh);
        return timeline => new(new(Name, Direction, Deployed, SustainHours), prices(timeline), PriceImpact);
    }

    internal override void Complete(Findings findings)
    {
        if (!Word().IsMatch(Name))
            findings.Refuse(
                PlaceOf(nameof(Name)),
                $"found {Spelling.Quote(Name)}; a reserve's name heads columns, so use up to 40 letters, digits, "
                    + "_ and -, starting with a letter."
            );
        else if (TakenNames.Contains(Name, StringComparer.OrdinalIgnoreCase))
            findings.Refuse(
                PlaceOf(nameof(Name)),
                $"results use {Spelling.Quote(Name)} for something else; choose another name, "
                    + $"such as {Name}_{SettingKey.NameOf(Direction)}."
            );
    }

    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9_-]{0,39}\z")]
    private static partial Regex Word();
}

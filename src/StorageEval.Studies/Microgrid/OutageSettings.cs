using System.Globalization;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.Microgrid;

/// <summary>The outages that are tried, one starting in every hour of the period.</summary>
internal sealed class OutageSettings : Section
{
    public const string AsDispatched = "dispatch";
    public const string Random = "random";
    public const string WholeYear = "all";
    private const int MaxLengths = 48;
    private const int MaxCases = 12;

    [Bounds(0, OutageTimes.MaxHours, AboveMin = true)]
    public List<double> Hours { get; set; } = [1, 2, 4, 6, 8, 12, 18, 24];

    /// <summary>Each is <c>dispatch</c>, <c>random</c>, <c>full</c>, or a share of the usable energy.</summary>
    public List<string> StartingCharges { get; set; } = [AsDispatched, Random, "full"];

    /// <summary>The share of the load that must be served; the rest is shed.</summary>
    [Bounds(0, 1, AboveMin = true)]
    public List<double> ServedShares { get; set; } = [1];

    /// <summary>Names and their months.</summary>
    [Bounds(1, 12)]
    public Dictionary<string, List<int>> Seasons { get; set; } =
        new() { ["summer"] = [6, 7, 8, 9], ["winter"] = [1, 2, 3, 4, 5, 10, 11, 12] };

    /// <summary>How far load can swing within a step, as a share of it.</summary>
    [Bounds(0, 10)]
    public double LoadSwing { get; set; }

    [Bounds(0, 1)]
    public double PvSwing { get; set; }

    /// <summary>How long the reserve for swings must last; by default one step.</summary>
    [Bounds(0, 24, AboveMin = true)]
    public double? ReserveHours { get; set; }

    /// <summary>The share that a starting charge stands for; null if it is not a fixed one.</summary>
    internal static double? ShareOf(string charge) =>
        charge == "full" ? 1
        : double.TryParse(charge, CultureInfo.InvariantCulture, out var share) && share is >= 0 and <= 1 ? share
        : null;

    internal override void Complete(Findings findings)
    {
        Hours = [.. Hours.Distinct().Order()];
        StartingCharges = [.. StartingCharges.Distinct()];
        ServedShares = [.. ServedShares.Distinct()];
        foreach (
            var (property, count, most) in new[]
            {
                (nameof(Hours), Hours.Count, MaxLengths),
                (nameof(StartingCharges), StartingCharges.Count, MaxCases),
                (nameof(ServedShares), ServedShares.Count, MaxCases),
            }
        )
        {
            if (count == 0 || count > most)
                findings.Refuse(PlaceOf(property), $"the list has {count:N0} values; give 1 to {most}.");
        }

        foreach (
            var charge in StartingCharges.Where(charge =>
                charge is not (AsDispatched or Random) && ShareOf(charge) is null
            )
        )
            findings.Refuse(
                PlaceOf(nameof(StartingCharges)),
                $"found {Spelling.Quote(charge)}; expected dispatch, random, full, "
                    + "or a share of the usable energy from 0 to 1."
            );
        if (
            Seasons.Count > MaxCases
            || Seasons.ContainsKey(WholeYear)
            || Seasons.Values.Any(months => months.Count == 0)
        )
            findings.Refuse(
                PlaceOf(nameof(Seasons)),
                $"give up to {MaxCases} seasons, each with at least one month, and none named '{WholeYear}', "
                    + "which is always reported."
            );
        if (ReserveHours is not null && LoadSwing == 0 && PvSwing == 0)
            findings.Refuse(
                PlaceOf(nameof(ReserveHours)),
                "no reserve is held without 'load_swing' or 'pv_swing'; give one, or remove 'reserve_hours'."
            );
    }
}

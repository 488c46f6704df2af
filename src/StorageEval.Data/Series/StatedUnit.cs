using System.Text.RegularExpressions;
using NodaTime;
using StorageEval.Core.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series;

/// <summary>The unit of power, energy or price that a header names.</summary>
/// <param name="Watts">In one unit of its power, or watt-hours in one of its energy.</param>
/// <param name="IsEnergy">Has hours in it.</param>
/// <param name="IsPrice">Money for each such unit.</param>
/// <param name="IsCents">In hundredths of the currency.</param>
/// <param name="IsPerPeriod">For each day, month or year.</param>
internal sealed partial record StatedUnit(
    double Watts,
    bool IsEnergy = false,
    bool IsPrice = false,
    bool IsCents = false,
    bool IsPerPeriod = false
)
{
    private const string Quantities =
        "usage|energy|load|power|demand|consumption|production|generation|output|import|export|delivered|received|net|total|pv|solar|wind|value|reading";

    /// <summary>A unit in its usual symbols, as a word of its own.</summary>
    public static StatedUnit? Plain(string header)
    {
        var words = Table.KeyOf(
            header
                .Replace("/", " per ")
                .Replace("¢", " cents ")
                .Replace("$", " usd ")
                .Replace("€", " eur ")
                .Replace("£", " gbp ")
        );
        return Ratio().IsMatch(words) || Unit().Matches(words) is not [.., var unit]
            ? null
            : new StatedUnit(
                unit.Groups["prefix"].Value switch
                {
                    "k" => 1e3,
                    "m" => 1e6,
                    "g" => 1e9,
                    _ => 1,
                },
                unit.Groups["hours"].Success,
                unit.Groups["per"].Success || Money().IsMatch(words),
                Cents().IsMatch(words),
                unit.Groups["period"].Success
            );
    }

    /// <summary>Also one that is less plainly written, as in UsageKWh, kilowatt-hours, MWh/h, öre/kWh or Power (W).</summary>
    public static StatedUnit? Likely(string header)
    {
        var text = Plain(header) is null
            ? Joined().Replace(SpelledOut().Replace(header, " ${prefix}w"), " ${before} ${unit} ")
            : header;
        text = Hundredths().Replace(PerHour().Replace(HoursApart().Replace(text, "h"), ""), " cents");
        return Plain(text) ?? (WattsAlone().IsMatch(header) ? new StatedUnit(1) : null);
    }

    /// <summary>What values of this step are multiplied by to give the quantity; null if they are of another kind.</summary>
    public double? FactorTo(Quantity quantity, Duration step) =>
        IsPrice != (quantity == Quantity.PricePerMwh) || IsPerPeriod ? null
        : IsPrice ? 1e6 / Watts / (IsCents ? 100 : 1)
        : Watts / (quantity == Quantity.PowerMw ? 1e6 : 1e3) / (IsEnergy ? step.TotalHours : 1);

    [GeneratedRegex(
        "(?<=^|_)(?<per>per_)?((?<prefix>[kmg])w|w(?=h))(?<hours>hr?)?(_(per_)?(?<period>day|month|mo|year|yr))?(?=_|$)"
    )]
    private static partial Regex Unit();

    [GeneratedRegex("(^|_)(price|lmp|cost|usd|eur|gbp|aud|cad|cents?|ct)(_|$)")]
    private static partial Regex Money();

    [GeneratedRegex("(^|_)(cents?|ct|c|p|pence)_(per_)?[km]w")]
    private static partial Regex Cents();

    // Output per unit of capacity, such as kW/kWp, has no unit.
    [GeneratedRegex("(^|_)([kmg]w)_per_\\2(p|dc|ac)?(_|$)")]
    private static partial Regex Ratio();

    // A header may be a meter's name, so only these words count as joined to a unit, and a unit after a number is a rating.
    [GeneratedRegex(
        $@"(?<before>{Quantities}|price|cents|usd|eur|per)(?<unit>[kmg]wh?)(?!\p{{L}})|(?<!\p{{L}}|[0-9] ?)(?<unit>[kmg]wh?)({Quantities}|ac|dc|e)(?!\p{{L}})",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Joined();

    [GeneratedRegex(
        "(?<![0-9] ?)((?<prefix>k)ilo|(?<prefix>m)ega|(?<prefix>g)iga)[- ]?watts?|(?<![0-9] ?)watt(?=[- ]?hour)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SpelledOut();

    [GeneratedRegex(@"(?<=(?<!\p{L})[kmg]?w)[-·*. _]?(hours?|hrs?|h)(?=\s*([)\]]|$))", RegexOptions.IgnoreCase)]
    private static partial Regex HoursApart();

    [GeneratedRegex(@"(?<=[kmg]w)h[ _]*(/|per)[ _]*(hour|hr?)(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex PerHour();

    [GeneratedRegex(@"(?<!\p{L})(ct?€|(?i:[öø]re|snt|rappen|euro?cents?))(?=[ _]*(/|per))")]
    private static partial Regex Hundredths();

    [GeneratedRegex($@"({Quantities})[ _]*[(\[]?(w|watts?)[)\]]?$|^watts$", RegexOptions.IgnoreCase)]
    private static partial Regex WattsAlone();
}

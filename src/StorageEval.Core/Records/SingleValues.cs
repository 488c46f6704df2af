using System.Globalization;
using NodaTime;
using NodaTime.Text;

namespace StorageEval.Core.Records;

/// <summary>How one type of value is held in a tree.</summary>
/// <param name="Name">What it is called in a <see cref="RecordShape"/>.</param>
/// <param name="Store">Gives the <see cref="StoredNode.Value"/>.</param>
/// <param name="Restore">The reverse.</param>
internal sealed record SingleValue(string Name, Func<object, object?> Store, Func<StoredNode, object> Restore);

/// <summary>The types that a tree holds whole. Times are ISO text, and an enum's choices are their names.</summary>
internal static class SingleValues
{
    private static readonly Dictionary<Type, SingleValue> Known = new()
    {
        [typeof(bool)] = new("flag", AsItIs, node => node.Flag),
        [typeof(int)] = new("integer", value => (long)(int)value, node => node.Integer),
        [typeof(long)] = new("integer", AsItIs, node => node.Long),
        [typeof(double)] = new("number", AsItIs, node => node.Number),
        [typeof(string)] = new("text", AsItIs, node => node.Text),
        [typeof(byte[])] = new("bytes", AsItIs, node => node.Bytes),
        [typeof(double[])] = new("numbers", AsItIs, node => node.Numbers),
        [typeof(StoredNode)] = new("tree", value => ((StoredNode)value).Value, node => node),
        [typeof(Instant)] = new(
            "instant",
            value => InstantPattern.ExtendedIso.Format((Instant)value),
            node => InstantPattern.ExtendedIso.Parse(node.Text).Value
        ),
        [typeof(Duration)] = new(
            "duration",
            value => DurationPattern.Roundtrip.Format((Duration)value),
            node => DurationPattern.Roundtrip.Parse(node.Text).Value
        ),
        [typeof(LocalDate)] = new(
            "date",
            value => LocalDatePattern.Iso.Format((LocalDate)value),
            node => LocalDatePattern.Iso.Parse(node.Text).Value
        ),
        [typeof(LocalDateTime)] = new(
            "local time",
            value => LocalDateTimePattern.ExtendedIso.Format((LocalDateTime)value),
            node => LocalDateTimePattern.ExtendedIso.Parse(node.Text).Value
        ),
        [typeof(DateTimeOffset)] = new(
            "timestamp",
            value => ((DateTimeOffset)value).ToString("O", CultureInfo.InvariantCulture),
            node => DateTimeOffset.Parse(node.Text, CultureInfo.InvariantCulture)
        ),
        [typeof(DateTimeZone)] = new(
            "zone",
            value => ((DateTimeZone)value).Id,
            node => DateTimeZoneProviders.Tzdb[node.Text]
        ),
    };

    /// <summary>Null for a type that has parts.</summary>
    public static SingleValue? Of(Type type)
    {
        if (type.IsEnum)
            return ChoiceOf(type);
        return Known.GetValueOrDefault(type.IsSubclassOf(typeof(DateTimeZone)) ? typeof(DateTimeZone) : type);
    }

    private static object AsItIs(object value) => value;

    private static SingleValue ChoiceOf(Type type) =>
        new(
            $"one of {string.Join(", ", Enum.GetNames(type).Order(StringComparer.Ordinal))}",
            value => value.ToString(),
            node =>
                node.Text is [var first, ..] && char.IsLetter(first) && Enum.TryParse(type, node.Text, out var choice)
                    ? choice
                    : throw new InvalidDataException($"'{node.Text}' is not a known choice")
        );
}

using System.Globalization;
using NodaTime;
using NodaTime.Text;
using StorageEval.Core.Input;
using StorageEval.Core.Time;

namespace StorageEval.Core.Settings;

/// <summary>How each type of single value is spelt in a scenario.</summary>
internal static class SettingValues
{
    private const double LargestExactInteger = 9e15;

    private static readonly LocalDateTimePattern[] LocalTimes =
    [
        .. ((string[])["uuuu-MM-dd'T'HH:mm:ss", "uuuu-MM-dd'T'HH:mm", "uuuu-MM-dd"]).Select(
            LocalDateTimePattern.CreateWithInvariantCulture
        ),
    ];

    /// <summary>The value, or null if the text is not one of this type.</summary>
    public static object? Parse(Type type, ScalarNode node, string folder)
    {
        var text = node.Text.Trim();
        var number = node.Number is { } given && double.IsFinite(given) ? given : (double?)null;
        if (type == typeof(double))
            return number;
        if (type == typeof(int))
            return (int?)WholeNumber(number, int.MaxValue);
        if (type == typeof(long))
            return (long?)WholeNumber(number, LargestExactInteger);
        if (text.Length == 0)
            return null;
        if (type == typeof(string))
            return text;
        if (type == typeof(bool))
            return ParseFlag(text);
        if (type.IsEnum)
            return ParseChoice(type, text);
        if (type == typeof(LocalDate))
            return ParseDate(text);
        if (type == typeof(LocalDateTime))
            return ParseLocalTime(text);
        if (type == typeof(Duration))
            return Steps.Parse(text);
        if (type == typeof(DateTimeZone))
            return DateTimeZoneProviders.Tzdb.GetZoneOrNull(text);
        if (type == typeof(InputPath))
            return text.Contains('\0') ? null : new InputPath(Path.GetFullPath(text, folder), node.Place);
        throw new NotSupportedException($"A setting cannot be of type {type}.");
    }

    /// <summary>The spelling that <see cref="Parse"/> reads back as the same value.</summary>
    public static ScalarNode Format(object value) =>
        value switch
        {
            double or int or long => new(
                default,
                Convert.ToString(value, CultureInfo.InvariantCulture)!,
                Convert.ToDouble(value, CultureInfo.InvariantCulture)
            ),
            bool flag => new(default, flag ? "true" : "false"),
            Enum choice => new(default, SettingKey.NameOf(choice)),
            LocalDate date => new(default, LocalDatePattern.Iso.Format(date)),
            LocalDateTime time => new(default, LocalTimes[0].Format(time)),
            Duration step => new(default, Steps.Format(step)),
            DateTimeZone zone => new(default, zone.Id),
            InputPath path => new(default, path.FullPath),
            _ => new(default, (string)value),
        };

    /// <summary>What would be right in place of <paramref name="text"/>.</summary>
    public static string Expected(Type type, string text) =>
        type switch
        {
            _ when type == typeof(double) => "a number, such as 0.95",
            _ when type == typeof(int) => $"a whole number, at most {int.MaxValue:N0}",
            _ when type == typeof(long) => "a whole number of at most 15 digits",
            _ when type == typeof(bool) => "true or false",
            _ when type.IsEnum => $"one of {string.Join(", ", Choices(type).Select(SettingKey.NameOf))}",
            _ when type == typeof(LocalDate) => "a date from 1900 to 2200, such as 2024-01-31",
            _ when type == typeof(LocalDateTime) => "a local time without an offset, such as 2024-01-31T00:00",
            _ when type == typeof(Duration) => "a length of time, such as 1h, 15min or 2s",
            _ when type == typeof(DateTimeZone) => $"a time zone from the IANA list, such as {NearestZone(text)}",
            _ when type == typeof(InputPath) => "a path",
            _ => "text",
        };

    private static double? WholeNumber(double? number, double largest) =>
        number is { } whole && double.IsInteger(whole) && Math.Abs(whole) <= largest ? whole : null;

    private static bool? ParseFlag(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "yes" => true,
            "false" or "no" => false,
            _ => null,
        };

    private static Enum? ParseChoice(Type type, string text)
    {
        var name = text.Replace('_', '-');
        return Choices(type)
            .FirstOrDefault(choice => SettingKey.NameOf(choice).Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    private static LocalDate? ParseDate(string text)
    {
        var date = LocalDatePattern.Iso.Parse(text);
        return date.Success && IsPlausible(date.Value) ? date.Value : null;
    }

    private static LocalDateTime? ParseLocalTime(string text)
    {
        foreach (var pattern in LocalTimes)
        {
            var time = pattern.Parse(text.Replace(' ', 'T'));
            if (time.Success && IsPlausible(time.Value.Date))
                return time.Value;
        }

        return null;
    }

    private static string NearestZone(string text) =>
        Spelling.Nearest(text, DateTimeZoneProviders.Tzdb.Ids) ?? "America/New_York";

    private static IEnumerable<Enum> Choices(Type type) => Enum.GetValues(type).Cast<Enum>();

    private static bool IsPlausible(LocalDate date) => date.Year is >= 1900 and <= 2200;
}

using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace StorageEval.Core.Time;

/// <summary>Interval lengths, which are whole seconds and are written as <c>1h</c>, <c>15min</c> or <c>2s</c>.</summary>
internal static partial class Steps
{
    public static Duration Hour { get; } = Duration.FromHours(1);

    public static Duration? Parse(string text)
    {
        if (Pattern().Match(text) is not { Success: true } match)
            return null;
        var unitSeconds = char.ToLowerInvariant(match.Groups[2].Value[0]) switch
        {
            'd' => 86_400,
            'h' => 3600,
            'm' => 60,
            _ => 1,
        };
        return Duration.FromSeconds(long.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) * unitSeconds);
    }

    public static string Format(Duration step) =>
        Seconds(step) switch
        {
            var seconds when seconds % 3600 == 0 => $"{seconds / 3600}h",
            var seconds when seconds % 60 == 0 => $"{seconds / 60}min",
            var seconds => $"{seconds}s",
        };

    public static long Seconds(Duration length) => (long)length.TotalSeconds;

    /// <summary>The longest step that fits a whole number of times into both.</summary>
    public static Duration Common(Duration first, Duration second) =>
        Duration.FromSeconds((long)System.Numerics.BigInteger.GreatestCommonDivisor(Seconds(first), Seconds(second)));

    [GeneratedRegex("^([1-9][0-9]{0,4}) ?(d|h|min|s)$", RegexOptions.IgnoreCase)]
    private static partial Regex Pattern();
}

using System.Globalization;

namespace StorageEval.Tests.Markets.Generated;

/// <summary>A YAML mapping on one line. A key whose value is null is left out.</summary>
internal sealed class Keys : Dictionary<string, object?>
{
    public static string ListOf<T>(IEnumerable<T> items) => $"[{string.Join(", ", items.Select(item => Text(item)))}]";

    public override string ToString()
    {
        var given = this.Where(key => key.Value is not null).Select(key => $"{key.Key}: {Text(key.Value)}");
        return $"{{{string.Join(", ", given)}}}";
    }

    private static string? Text(object? value) => Convert.ToString(value, CultureInfo.InvariantCulture);
}

using System.Globalization;

namespace StorageEval.Data.Records.Version1;

internal enum LayoutKind
{
    Class,
    Struct,
    Tuple,
    Enum,
}

/// <summary>One type of <c>layouts.txt</c>.</summary>
/// <param name="Kind">How it is packed.</param>
/// <param name="Name">As it was then.</param>
/// <param name="Checks">The number that an object begins with: in 0.2.0, and then in 0.1.0 if that differs.</param>
/// <param name="Fields">The names of its fields, or of its choices.</param>
/// <param name="FieldTypes">The type of each field.</param>
internal sealed record Layout(LayoutKind Kind, string Name, int[] Checks, string[] Fields, string[] FieldTypes);

/// <summary>The frozen table of what 0.1.0 and 0.2.0 stored, which owes nothing to today's types.</summary>
internal static class Layouts
{
    /// <summary>The member that names the type of a node in a scenario, the only place where types varied.</summary>
    public const string TypeMember = "$type";

    private static readonly string[][] Lines = ReadLines();

    private static readonly Dictionary<string, Layout> Types = Lines
        .Index()
        .Where(line => line.Item[0] is "class" or "struct" or "tuple" or "enum")
        .Select(line => LayoutAt(line.Index))
        .ToDictionary(layout => layout.Name);

    public static Layout Of(string type) =>
        Types.GetValueOrDefault(type) ?? throw new InvalidDataException($"version 1 had no type {type}");

    public static string RootOf(string record) =>
        Array.Find(Lines, words => words[0] == "root" && words[1] == record)?[2]
        ?? throw new InvalidDataException($"'{record}' had no version 1");

    /// <summary>The words of each line. The first word of an indented line is empty.</summary>
    private static string[][] ReadLines()
    {
        using var text = new StreamReader(typeof(Layouts).Assembly.GetManifestResourceStream("layouts.txt")!);
        var lines = text.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return Array.ConvertAll(lines, line => line.Replace("  ", " ", StringComparison.Ordinal).Split(' '));
    }

    private static Layout LayoutAt(int line)
    {
        var heading = Lines[line];
        var fields = Lines.Skip(line + 1).TakeWhile(words => words[0].Length == 0).ToArray();
        return new Layout(
            Enum.Parse<LayoutKind>(heading[0], ignoreCase: true),
            heading[1],
            Array.ConvertAll(heading[2..], check => int.Parse(check, CultureInfo.InvariantCulture)),
            Array.ConvertAll(fields, words => words[1]),
            Array.ConvertAll(fields, words => words[^1])
        );
    }
}

using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series;

/// <summary>Gathers the parts of a series, or of each series, from any number of files.</summary>
internal static class SeriesFiles
{
    public const long MaxValues = 200_000_000;

    public static List<Selection> One(SeriesSettings settings, Findings findings)
    {
        var parts = Scan(settings, Wanted.One, findings);
        if (
            settings.Node is null
            && parts.Select(part => part.Node).OfType<string>().Distinct().ToList() is { Count: > 1 } nodes
        )
            throw parts[0].Table.Choose("the files hold several nodes", "node", nodes);
        return Alike(parts);
    }

    /// <summary>By node, else by column, else by file or sheet; in the order of their names.</summary>
    public static List<(string Name, List<Selection> Parts)> Each(SeriesSettings settings, Findings findings)
    {
        var parts = Scan(settings, Wanted.Each, findings);
        var groups = parts.GroupBy(part => part.Node ?? part.Layout.OnlyNode ?? part.Column).ToList();
        if (
            groups.Count == 1
            && parts[0].Node is null
            && parts.Zip(parts.Skip(1), ShareMostStamps).Any(isShared => isShared)
        )
        {
            var areShortNamesApart = parts.DistinctBy(ShortName).Count() == parts.Count;
            groups = [.. parts.GroupBy(part => areShortNamesApart ? ShortName(part) : part.Name)];
        }

        var blank = groups.Where(group => !group.Any(part => part.HasValues)).ToList();
        if (blank.Count == groups.Count)
            throw new InputException(new Place(parts[0].Name, 0, parts[0].Column), "the column has no values.");
        if (blank.Count > 0)
            findings.Warn(
                $"{parts[0].Name}: {blank.Count:N0} series without values left out, such as {Spelling.Quote(blank[0].Key)}."
            );
        return
        [
            .. groups
                .Except(blank)
                .OrderBy(group => group.Key, StringComparer.Ordinal)
                .Select(group => (group.Key, Alike([.. group]))),
        ];
    }

    private static List<Selection> Scan(SeriesSettings settings, Wanted wanted, Findings findings)
    {
        var (parts, valuesLeft) = (new List<Selection>(), MaxValues);
        TableScan? first = null,
            scan = null;
        foreach (
            var table in settings
                .File!.SelectMany(FileGlob.Expand)
                .Distinct()
                .SelectMany(path => TablesIn(path, settings, findings))
        )
        {
            scan = new TableScan(table, settings, wanted, valuesLeft, scan, findings);
            first ??= scan;
            parts.AddRange(scan.Series);
            valuesLeft -= scan.ValueCount;
        }

        if (parts.Count > 0)
            return parts;
        var nearest = settings.Node is null ? null : Spelling.Nearest(settings.Node, first!.Nodes);
        throw first!.Choose(
            settings.Node is null
                ? "the file has no rows of data"
                : $"the file has no node {Spelling.Quote(settings.Node)}{(nearest is null ? "" : $" (the nearest is '{nearest}')")}",
            "node",
            first.Nodes
        );
    }

    private static IEnumerable<SeriesTable> TablesIn(string path, SeriesSettings settings, Findings findings)
    {
        var (hasAny, refusal) = (false, (InputException?)null);
        foreach (var table in TableFiles.OpenSheet(path, settings.Sheet, findings))
        {
            var recognised = SeriesTable.Recognise(table);
            if (recognised is null)
            {
                findings.Warn($"{table.Name} holds no numbers and was left out.");
            }
            else if (recognised.Layout.StampOf is null && (settings.Start is null || settings.Step is null))
            {
                refusal ??= MissingStamps.Refusal(recognised);
                findings.Warn($"{table.Name} holds no stamps and was left out.");
            }
            else
            {
                hasAny = true;
                yield return recognised;
            }
        }

        if (!hasAny)
            throw refusal
                ?? new InputException(
                    new Place(path),
                    "no rows with numbers were found; expected a header, then rows such as 2024-01-31T13:00-05:00,25.5."
                );
    }

    private static List<Selection> Alike(List<Selection> parts)
    {
        if (parts.Find(part => Kind(part) != Kind(parts[0])) is { } odd)
        {
            throw new InputException(
                new Place(odd.Name),
                $"this is {odd.Layout.Format} with {Spelling.Quote(Units.HeaderOf(odd))}, but {parts[0].Name} is {parts[0].Layout.Format} "
                    + $"with {Spelling.Quote(Units.HeaderOf(parts[0]))}; the files of a series must be alike."
            );
        }

        return parts;

        static (string, StampSide, string) Kind(Selection part) =>
            (part.Layout.Format, part.Layout.Side ?? StampSide.Start, Header.KeyOf(Units.HeaderOf(part)));
    }

    // Monthly files of one meter may meet at a stamp, but files of different meters cover the same time.
    private static bool ShareMostStamps(Selection one, Selection other) =>
        2 * one.Table.Stamps.Intersect(other.Table.Stamps).Count()
        > Math.Min(one.Table.Stamps.Count, other.Table.Stamps.Count);

    private static string ShortName(Selection part) =>
        part.Table.Sheet
        ?? Path.GetFileNameWithoutExtension(
            part.Name[(part.Name.EndsWith(')') ? part.Name.LastIndexOf(" (", StringComparison.Ordinal) + 2 : 0)..]
                .Replace(".gz", "")
        );
}

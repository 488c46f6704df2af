using System.IO.Compression;
using StorageEval.Core.Input;

namespace StorageEval.Data.Tables;

/// <summary>Opens the tables in a file, telling its container by content.</summary>
internal sealed class TableFiles
{
    private const long MaxFileBytes = 16L << 30;
    private const long MaxUnpackedBytes = 2L << 30;
    private const long MaxInMemoryBytes = 256L << 20;
    private const int MaxZipEntries = 200_000;
    private const int MaxDepth = 3;
    private const int SampleLength = 1 << 15;

    private readonly Findings? _findings;
    private double _zippedBytes;
    private int _zipEntries;

    private TableFiles(Findings? findings) => _findings = findings;

    /// <summary>Each table can be read until the next is taken.</summary>
    public static IEnumerable<Table> Open(string path) => Open(path, null);

    /// <inheritdoc cref="Open(string)"/>
    public static IEnumerable<Table> Open(string path, Findings? findings) =>
        new TableFiles(findings).Tables(() => LimitedStream.OpenFile(path, MaxFileBytes), path, depth: 0);

    /// <summary>The sheet of that name, or every table if none is named.</summary>
    public static IEnumerable<Table> OpenSheet(string path, string? sheet, Findings findings)
    {
        var (others, isFound) = (new List<string>(), sheet is null);
        foreach (var table in Open(path, findings))
        {
            if (sheet is null || sheet.Equals(table.Sheet?.Trim(), StringComparison.OrdinalIgnoreCase))
            {
                isFound = true;
                yield return table;
            }
            else if (table.Sheet is not null)
            {
                others.Add(Spelling.Quote(table.Sheet));
            }
        }

        if (!isFound)
        {
            throw new InputException(
                new Place(path),
                others.Count == 0
                    ? "this is not a workbook; remove 'sheet'."
                    : $"the workbook has no sheet {Spelling.Quote(sheet!)}; set 'sheet' to one of: {string.Join(", ", others)}."
            );
        }
    }

    /// <summary>Turns the faults that libraries raise on a damaged file, which are of many types, into a refusal.</summary>
    public static T Undamaged<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not InputException)
        {
            throw new InputException(new Place(name), $"the file is damaged or cut short: {fault.Message}");
        }
    }

    // Zip and Parquet are read by seeking, so one that is itself packed is unpacked into memory.
    private static Func<Stream> Seekable(Func<Stream> open, string name, int depth)
    {
        if (depth == 0)
            return open;
        var copy = new MemoryStream();
        using (var stream = new LimitedStream(open(), name, MaxInMemoryBytes))
            stream.CopyTo(copy);
        return () => new MemoryStream(copy.GetBuffer(), 0, (int)copy.Length);
    }

    private IEnumerable<Table> Tables(Func<Stream> open, string name, int depth)
    {
        if (depth > MaxDepth)
            throw new InputException(
                new Place(name),
                $"archives lie more than {MaxDepth} deep within each other, which is the limit."
            );
        var magic = new byte[4];
        using (var file = open())
            file.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        return magic switch
        {
            [0x1F, 0x8B, ..] => Tables(
                () => new LimitedStream(new WholeGzipStream(open()), name, MaxUnpackedBytes),
                name,
                depth + 1
            ),
            [0x50, 0x4B, < 8, < 8] => Zip(Seekable(open, name, depth), name, depth),
            [0x50, 0x41, 0x52, 0x31] =>
            [
                new Table(name, ',', ParquetFile.Rows(Seekable(open, name, depth), name).Where(row => row.Width > 0)),
            ],
            _ => [Text(open, name)],
        };
    }

    private Table Text(Func<Stream> open, string name)
    {
        var start = new char[SampleLength];
        using var reader = TextFile.Open(open, name, _findings);
        var sample = new string(start, 0, reader.ReadBlock(start));
        if (sample.AsSpan().TrimStart() is ['<', ..])
            return GreenButton.Read(open, name);
        return DelimitedText.Read(
            () => sample.Length < SampleLength ? new StringReader(sample) : TextFile.Open(open, name, _findings),
            name,
            sample
        );
    }

    private IEnumerable<Table> Zip(Func<Stream> open, string name, int depth)
    {
        using var stream = open();
        using var zip = Undamaged(name, () => new ZipArchive(stream));
        var entries = Undamaged(name, () => zip.Entries);
        _zipEntries += entries.Count;
        _zippedBytes += entries.Sum(entry => (double)entry.Length);
        if (_zipEntries > MaxZipEntries || _zippedBytes > MaxUnpackedBytes)
            throw new InputException(
                new Place(name),
                $"the file unpacks to over {MaxUnpackedBytes >> 20:N0} MB or {MaxZipEntries:N0} files, which is the limit."
            );
        var tables = zip.GetEntry("xl/workbook.xml") is not null
            ? Workbook.Read(open, name)
            : entries
                .Where(entry => entry.Length > 0 && !entry.Name.StartsWith('.'))
                .OrderBy(entry => entry.FullName, StringComparer.Ordinal)
                .SelectMany(entry => Entry(entry, $"{name} ({entry.FullName})", depth + 1));
        foreach (var table in tables)
            yield return table;
    }

    private IEnumerable<Table> Entry(ZipArchiveEntry entry, string name, int depth) =>
        Tables(() => new LimitedStream(Undamaged(name, entry.Open), name, entry.Length), name, depth);
}

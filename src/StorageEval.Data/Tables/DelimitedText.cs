namespace StorageEval.Data.Tables;

/// <summary>Reads CSV and its kin, finding the separator from the content.</summary>
internal static class DelimitedText
{
    /// <param name="open">Gives the text from its start, each time.</param>
    /// <param name="name">What a message calls it.</param>
    /// <param name="sample">The start of the text.</param>
    public static Table Read(Func<TextReader> open, string name, string sample)
    {
        var separator = SeparatorOf(sample);
        return new Table(name, separator, Rows(open, name, separator));
    }

    // Commas come last because they also stand inside numbers and dates.
    private static char SeparatorOf(string sample)
    {
        var unquoted = string.Concat(sample.Split('"').Where((_, part) => part % 2 == 0));
        var lines = unquoted
            .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !line.StartsWith('#') && line.AsSpan().ContainsAny("\t;|,"))
            .ToList();
        return "\t;|".FirstOrDefault(
            mark => lines.Count(line => (mark == '\t' ? line.Trim() : line).Contains(mark)) * 2 > lines.Count,
            ','
        );
    }

    private static IEnumerable<Row> Rows(Func<TextReader> open, string name, char separator)
    {
        using var reader = open();
        var splitter = new RowSplitter(reader, name, separator);
        while (splitter.Next() is { } row)
            yield return row;
    }
}

using System.Text;
using StorageEval.Core.Input;

namespace StorageEval.Data.Tables;

/// <summary>Reads CSV and its kin, finding the separator from the content.</summary>
internal static class DelimitedText
{
    private const int MaxRowLength = 1 << 20;
    private const int SampleLength = 1 << 16;

    public static Table Read(Func<Stream> open, string name)
    {
        using var reader = TextFile.Open(open, name);
        var sample = new char[SampleLength];
        var separator = SeparatorOf(new string(sample, 0, reader.ReadBlock(sample)));
        return new Table(name, separator, Rows(open, name, separator));
    }

    // Commas come last because they also stand inside numbers and dates.
    private static char SeparatorOf(string sample)
    {
        var unquoted = string.Concat(sample.Split('"').Where((_, part) => part % 2 == 0));
        var lines = unquoted.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Where(line => !line.StartsWith('#') && line.AsSpan().ContainsAny("\t;|,")).ToList();
        return "\t;|".FirstOrDefault(mark => lines.Count(line => (mark == '\t' ? line.Trim() : line).Contains(mark)) * 2 > lines.Count, ',');
    }

    private static IEnumerable<Row> Rows(Func<Stream> open, string name, char separator)
    {
        using var reader = TextFile.Open(open, name);
        var (cells, cell) = (new List<string>(), new StringBuilder());
        var (line, firstLine, length, isQuoted) = (1, 1, 0, false);
        for (var next = 0; next >= 0;)
        {
            next = reader.Read();
            if (next == '\r')
                next = reader.Peek() == '\n' ? reader.Read() : '\n';
            if (++length > MaxRowLength || (isQuoted && next < 0))
                throw new InputException(new Place(name, firstLine), isQuoted ? "a quote opens here and is not closed." : $"the row is over {MaxRowLength:N0} characters long, which is the limit.");
            if (next == '\n')
                line++;

            if (next == '"' && isQuoted && reader.Peek() == '"')
            {
                cell.Append((char)reader.Read());
            }
            else if (next == '"' && (isQuoted || cell.Length == 0))
            {
                isQuoted = !isQuoted;
            }
            else if (!isQuoted && (next == separator || next is '\n' or < 0))
            {
                cells.Add(cell.ToString().Trim());
                cell.Clear();
                if (next == separator)
                    continue;
                if (cells.Exists(text => text.Length > 0))
                    yield return new Row(firstLine, [.. cells]);
                cells.Clear();
                (firstLine, length) = (line, 0);
            }
            else if (cell.Length > 0 || next != ' ')
            {
                cell.Append((char)next);
            }
        }
    }
}

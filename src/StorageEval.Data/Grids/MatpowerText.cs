using System.Globalization;
using System.Text.RegularExpressions;
using StorageEval.Core.Input;

namespace StorageEval.Data.Grids;

/// <summary>The fields that a MATPOWER case file assigns. The file is a MATLAB program, of which only plain values are read.</summary>
internal sealed partial class MatpowerText
{
    private readonly Dictionary<string, List<MatpowerRow>> _fields = [];

    public MatpowerText(string text, string file)
    {
        File = file;
        var (field, isCommented, continued, lineNumber) = ((string?)null, false, "", 0);
        foreach (var written in text.AsSpan().EnumerateLines())
        {
            lineNumber++;
            isCommented = written.Trim() is "%{" || (isCommented && written.Trim() is not "%}");
            var code = isCommented ? "" : continued + Code().Match(written.ToString()).Value;
            var ellipsis = code.IndexOf("...", StringComparison.Ordinal);
            continued = ellipsis >= 0 && code.Length < 1 << 16 ? code[..ellipsis] + " " : "";
            if (continued.Length == 0)
                field = Take(code, field, lineNumber);
        }

        if (field is not null)
            throw new InputException(
                new Place(file),
                $"mpc.{field} opens and is not closed; the file may be cut short."
            );
    }

    public string File { get; }

    public IEnumerable<string> Fields => _fields.Keys;

    public List<MatpowerRow> Optional(string field) => _fields.GetValueOrDefault(field, []);

    public List<MatpowerRow> Required(string field) =>
        Optional(field) is [_, ..] rows
            ? rows
            : throw new InputException(
                new Place(File),
                $"mpc.{field} is missing or empty; a case needs baseMVA, bus, gen and gencost."
            );

    /// <summary>Reads a line, and returns the field whose brackets are still open after it.</summary>
    private string? Take(string code, string? openField, int line)
    {
        var (field, isOpen) = (openField, openField is not null);
        if (field is null)
        {
            if (Assignment().Match(code) is not { Success: true } assignment)
                return code.Contains("mpc.", StringComparison.Ordinal) ? throw Computed(line) : null;
            (field, isOpen, code) = (
                assignment.Groups["field"].Value,
                assignment.Groups["bracket"].Success,
                code[assignment.Length..]
            );
            _fields[field] = [];
        }

        List<string> cells = [];
        foreach (var token in Token().Matches(code).Select(match => match.Value).Append(";"))
        {
            isOpen &= token is not ("]" or "}");
            if (token.StartsWith("mpc.", StringComparison.Ordinal))
                throw Computed(line);
            if (token is not (";" or "]" or "}"))
            {
                cells.Add(token.Trim('\''));
            }
            else if (cells.Count > 0)
            {
                _fields[field].Add(new MatpowerRow(new Place(File, line, $"mpc.{field}"), [.. cells]));
                cells.Clear();
            }
        }

        return isOpen ? field : null;
    }

    private InputException Computed(int line) =>
        new(
            new Place(File, line),
            "the case computes its data here, and only plain values, one field to a line, can be read; load it in MATPOWER and write it with savecase."
        );

    [GeneratedRegex("^(?:[^%']|'[^']*')*", RegexOptions.NonBacktracking)]
    private static partial Regex Code();

    [GeneratedRegex(@"^\s*mpc\.(?<field>[\w.]+)\s*=\s*(?<bracket>[\[{])?")]
    private static partial Regex Assignment();

    [GeneratedRegex(@"'[^']*'|[;\]}]|[^\s,;\]}]+")]
    private static partial Regex Token();
}

/// <summary>A row of a matrix, whose columns count from 1 as in MATPOWER's manual.</summary>
internal sealed record MatpowerRow(Place Place, string[] Cells)
{
    public double Number(int column, string name, double limit)
    {
        if (column > Cells.Length)
            throw new InputException(Place, $"the row has {Cells.Length} values, but {name} is in column {column}.");
        return
            double.TryParse(Cells[column - 1], NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && Math.Abs(number) <= limit
            ? number
            : throw new InputException(
                Place,
                $"found {Spelling.Quote(Cells[column - 1])} for {name}; expected a number within ±{limit:N0}."
            );
    }

    public string Bus(int column) => Number(column, "the bus number", 1e15).ToString(CultureInfo.InvariantCulture);

    /// <summary>A limit of which zero, infinity and absence all mean that there is none.</summary>
    public double? Limit(int column, string name) =>
        column > Cells.Length
        || Cells[column - 1] is "Inf" or "inf" or "-Inf" or "-inf"
        || Number(column, name, 1e15) == 0
            ? null
            : Number(column, name, 1e15);
}

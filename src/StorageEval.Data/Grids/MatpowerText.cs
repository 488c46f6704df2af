using System.Text.RegularExpressions;
using StorageEval.Core.Input;

namespace StorageEval.Data.Grids;

/// <summary>
/// The fields that a MATPOWER case file assigns. The file is a MATLAB program. Any statement but the assignment of
/// plain values to a whole field is refused, since only running it would tell what the case holds.
/// </summary>
internal sealed partial class MatpowerText
{
    private readonly Dictionary<string, List<MatpowerRow>> _fields = [];

    public MatpowerText(string text, string file)
    {
        File = file;
        var hasEnded = false;
        foreach (var (index, statement) in Statements(MatpowerTokens.Of(text, file)).Index())
        {
            if (index == 0 && Heading().IsMatch(string.Join(' ', statement.Select(token => token.Text))))
                continue;
            if (statement is [{ Text: "end" or "endfunction" or "return" }])
                hasEnded = true;
            else if (!hasEnded && statement is [var target, { Text: "=" }, _, ..] && Field().IsMatch(target.Text))
                _fields[target.Text["mpc.".Length..]] = Rows(target.Text, statement[2..]);
            else
                throw Computed(statement[0]);
        }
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

    /// <summary>Outside brackets, a statement ends at a semicolon, a comma or the end of its line.</summary>
    private IEnumerable<List<MatpowerToken>> Statements(IEnumerable<MatpowerToken> tokens)
    {
        List<MatpowerToken> statement = [];
        var openBrackets = 0;
        foreach (var token in tokens)
        {
            if (token.Text is "[" or "{")
                openBrackets++;
            else if (token.Text is "]" or "}")
                openBrackets--;

            var endsStatement = openBrackets <= 0 && token.Text is ";" or "," or MatpowerToken.LineEnd;
            if (!endsStatement)
            {
                statement.Add(token);
            }
            else if (statement.Count > 0)
            {
                yield return statement;
                statement = [];
            }
        }

        if (statement.Count > 0)
            throw new InputException(
                new Place(File, statement[0].Line),
                $"{Spelling.Quote(statement[0].Text)} opens and is not closed; the file may be cut short."
            );
    }

    /// <summary>The rows of a matrix or cell array. A single value is one row.</summary>
    private List<MatpowerRow> Rows(string field, List<MatpowerToken> value)
    {
        var isBracketed = value is [{ Text: "[" }, .., { Text: "]" }] or [{ Text: "{" }, .., { Text: "}" }];
        if (!isBracketed && value.Count > 1)
            throw Computed(value[^1]);

        List<MatpowerRow> rows = [];
        List<MatpowerToken> cells = [];
        foreach (var token in isBracketed ? value[1..^1] : value)
        {
            if (token.Text is ";" or MatpowerToken.LineEnd)
                EndRow();
            else if (token.IsQuoted || PlainValue().IsMatch(token.Text))
                cells.Add(token);
            else if (token.Text != ",")
                throw Computed(token);
        }

        EndRow();
        return rows;

        void EndRow()
        {
            if (cells.Count == 0)
                return;
            rows.Add(new MatpowerRow(new Place(File, cells[0].Line, field), [.. cells.Select(cell => cell.Value)]));
            cells.Clear();
        }
    }

    private InputException Computed(MatpowerToken token) =>
        new(
            new Place(File, token.Line),
            $"the case computes its data here, at {Spelling.Quote(token.Text)}, and only plain values given to whole "
                + "fields can be read; load it in MATPOWER and write it with savecase."
        );

    [GeneratedRegex(@"^function (mpc|\[ mpc \]) = \S+( \( \))?$")]
    private static partial Regex Heading();

    [GeneratedRegex(@"^mpc(\.\w+)+$")]
    private static partial Regex Field();

    /// <summary>A number, or a word such as Inf. Any other word is refused by the column that needs a number.</summary>
    [GeneratedRegex(@"^[+-]?(\w+|([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][+-]?[0-9]+)?)$", RegexOptions.NonBacktracking)]
    private static partial Regex PlainValue();
}

using System.Text.RegularExpressions;
using StorageEval.Core.Input;

namespace StorageEval.Data.Grids;

/// <summary>A word, number, quoted text or mark of a MATLAB program, and its line.</summary>
internal readonly record struct MatpowerToken(string Text, int Line)
{
    public const string LineEnd = "\n";

    public bool IsQuoted => Text is ['\'', .., '\''] or ['"', .., '"'];

    /// <summary>Quoted text without its quotes; a doubled quote inside it stands for one.</summary>
    public string Value => IsQuoted ? Text[1..^1].Replace(new string(Text[0], 2), Text[..1]) : Text;
}

/// <summary>Splits a MATLAB program into tokens, leaving out its comments and joining its continued lines.</summary>
internal static partial class MatpowerTokens
{
    public static IEnumerable<MatpowerToken> Of(string text, string file)
    {
        using var reader = new StringReader(text);
        var blockCommentLines = new Stack<int>();
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            var trimmed = line.Trim();
            if (trimmed is "%{" or "#{")
            {
                blockCommentLines.Push(number);
            }
            else if (trimmed is "%}" or "#}")
            {
                blockCommentLines.TryPop(out _);
            }
            else if (blockCommentLines.Count == 0)
            {
                foreach (var token in OfLine(trimmed))
                    yield return new MatpowerToken(token, number);
            }
        }

        if (blockCommentLines.TryPeek(out var opening))
            throw new InputException(new Place(file, opening), "a block comment opens here and is not closed.");
    }

    private static IEnumerable<string> OfLine(string line)
    {
        for (var match = Token().Match(line); match.Success; match = match.NextMatch())
        {
            if (match.Value == "...")
                yield break;
            if (match.Value is "%" or "#")
                break;
            yield return match.Value;
        }

        yield return MatpowerToken.LineEnd;
    }

    /// <summary>Text in either kind of quote, an ellipsis, a word or number, or any other single mark.</summary>
    [GeneratedRegex("""'(?>[^']+|'')*'|"(?>[^"]+|"")*"|\.\.\.|(?>(?!\.\.\.)[^\s\[\]{}();,='"%#])+|\S""")]
    private static partial Regex Token();
}

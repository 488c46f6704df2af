namespace StorageEval.Data.Results;

/// <summary>Keeps a name such as <c>=1+1</c> from running as a formula when a table is opened in a spreadsheet.</summary>
internal static class SpreadsheetText
{
    public static string Protect(string text) => LooksLikeFormula(text) ? "'" + text : text;

    public static string Restore(string cell) => cell.StartsWith('\'') && LooksLikeFormula(cell) ? cell[1..] : cell;

    // Looking past apostrophes keeps the names "=a" and "'=a" apart in a table.
    private static bool LooksLikeFormula(string text) =>
        text.AsSpan().TrimStart("' ") is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}

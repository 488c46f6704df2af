namespace StorageEval.Core.Input;

/// <summary>Helps a user who misspelt a name.</summary>
internal static class Spelling
{
    private const int MaxQuotedLength = 60;

    /// <summary>The candidate that is fewest edits away, or null if none is close.</summary>
    public static string? Nearest(string written, IEnumerable<string> candidates)
    {
        if (written.Length > 100)
            return null;
        var word = written.ToLowerInvariant();
        return candidates
            .Select(name => (Name: name, Lower: name.ToLowerInvariant()))
            .Select(known => (known.Name, known.Lower, Edits: Edits(word, known.Lower)))
            .Where(known =>
                known.Edits <= Math.Max(2, word.Length / 3)
                || (word.Length >= 4 && known.Lower.Contains(word, StringComparison.Ordinal))
            )
            .OrderBy(known => known.Edits)
            .Select(known => known.Name)
            .FirstOrDefault();
    }

    /// <summary>The user's text in quotes, cut short so that a message stays readable.</summary>
    public static string Quote(string text) =>
        text.Length <= MaxQuotedLength ? $"'{text}'" : $"'{text[..MaxQuotedLength]}...'";

    private static int Edits(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        for (var i = 1; i <= from.Length; i++)
        {
            var diagonal = row[0];
            row[0] = i;
            for (var j = 1; j <= to.Length; j++)
            {
                var replace = diagonal + (from[i - 1] == to[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(replace, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[to.Length];
    }
}

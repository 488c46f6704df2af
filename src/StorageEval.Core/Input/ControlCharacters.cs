namespace StorageEval.Core.Input;

/// <summary>Makes text from a user's files safe to show, since a terminal obeys the control characters in it.</summary>
internal static class ControlCharacters
{
    /// <summary>Writes each as its code, such as <c>\u001b</c>. The result is one line.</summary>
    public static string Escape(string text) => text.Any(IsControl) ? string.Concat(text.Select(Escape)) : text;

    private static string Escape(char character) => IsControl(character) ? $"\\u{(int)character:x4}" : $"{character}";

    private static bool IsControl(char character)
    {
        var breaksLine = character is '\u2028' or '\u2029';
        var reordersText = character is (>= '\u202a' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
        return char.IsControl(character) || breaksLine || reordersText;
    }
}

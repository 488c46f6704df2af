namespace StorageEval.Core.Input;

/// <summary>Where something stands in the user's input.</summary>
/// <param name="File">The file, or the option that the value came from.</param>
/// <param name="Line">From 1; 0 when the whole file is meant.</param>
/// <param name="Key">A key path such as <c>aggregators[0].name</c>, or a column.</param>
internal readonly record struct Place(string File, int Line = 0, string Key = "")
{
    public const string SetOption = "--set";

    /// <summary>Whether it stands where a value takes the place of what the scenario says.</summary>
    public bool IsOverride => File == SetOption || Key?.StartsWith("sweep.", StringComparison.Ordinal) == true;

    public override string ToString() =>
        File + (Line > 0 ? $", line {Line}" : "") + (string.IsNullOrEmpty(Key) ? "" : $", {Key}");
}

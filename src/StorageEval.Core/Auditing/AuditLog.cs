namespace StorageEval.Core.Auditing;

/// <summary>Counts an audit's checks and words the ones that fail. A NaN fails every check.</summary>
/// <param name="date">What opens each message: the day, or whatever else is audited.</param>
internal sealed class AuditLog(string date)
{
    /// <summary>A share of each check's scale, such as a rating: wider than solver tolerances, and no more.</summary>
    public const double Tolerance = 1e-6;

    public long Checks { get; private set; }

    public List<string> Violations { get; } = [];

    public void Equal(string who, string rule, int? step, double found, double expected, double scale) =>
        Within(who, rule, step, found, expected, expected, scale);

    public void Within(string who, string rule, int? step, double found, double min, double max, double scale)
    {
        Checks++;
        var slack = Tolerance * scale;
        var passes = found >= min - slack && found <= max + slack;
        if (!passes)
            AddViolation(who, rule, step, found, min, max);
    }

    private void AddViolation(string who, string rule, int? step, double found, double min, double max)
    {
        var when = step is null ? date : $"{date}, interval {step + 1}";
        var expected = min == max ? $"{min:G10}" : $"from {min:G10} to {max:G10}";
        Violations.Add($"{when}, {who}: {rule} is {found:G10} but should be {expected}.");
    }
}

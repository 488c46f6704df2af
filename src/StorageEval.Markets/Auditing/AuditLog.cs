namespace StorageEval.Markets.Auditing;

/// <summary>Counts a day's checks and words the ones that fail. A NaN fails every check.</summary>
internal sealed class AuditLog(string date)
{
    /// <summary>A share of each check's scale, such as the asset's rating: wider than solver tolerances, and no more.</summary>
    private const double Tolerance = 1e-6;

    public long Checks { get; private set; }

    public List<string> Violations { get; } = [];

    public void Equal(string who, string rule, int? step, double found, double expected, double scale) =>
        Within(who, rule, step, found, expected, expected, scale);

    public void Within(string who, string rule, int? step, double found, double min, double max, double scale)
    {
        Checks++;
        var slack = Tolerance * scale;
        if (found >= min - slack && found <= max + slack)
            return;
        var when = step is null ? date : $"{date}, interval {step + 1}";
        Violations.Add(
            $"{when}, {who}: {rule} is {found:G10} but should be "
                + (min == max ? $"{min:G10}." : $"from {min:G10} to {max:G10}.")
        );
    }
}

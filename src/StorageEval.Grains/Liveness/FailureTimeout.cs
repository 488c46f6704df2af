namespace StorageEval.Grains;

/// <summary>About how long a silo may be silent, or a call missing, before it is given up.</summary>
internal sealed record FailureTimeout(TimeSpan Length)
{
    public const int Probes = 3;

    /// <summary>The time from one probe or roll call to the next.</summary>
    public TimeSpan Interval => Length / Probes;
}

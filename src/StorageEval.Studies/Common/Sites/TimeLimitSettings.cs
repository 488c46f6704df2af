using StorageEval.Core.Settings;

namespace StorageEval.Studies.Common.Sites;

/// <summary>The <c>solve</c> section of a study that has no method to choose.</summary>
internal sealed class TimeLimitSettings : Section
{
    /// <summary>For each single OR-Tools solve.</summary>
    [Bounds(0, 86_400, AboveMin = true)]
    public double TimeLimitSeconds { get; set; } = 600;
}

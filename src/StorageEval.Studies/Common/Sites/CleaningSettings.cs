using StorageEval.Core.Settings;

namespace StorageEval.Studies.Common.Sites;

/// <summary>
/// Which meters a study of many leaves out. The defaults are those of Fisher 2017, for commercial buildings.
/// </summary>
internal sealed class CleaningSettings : Section
{
    [Bounds(0, 1e9)]
    public double MinPeakKw { get; set; } = 25;

    [Bounds(0, 1e9)]
    public double MinMeanKw { get; set; } = 13;

    /// <summary>In all. A meter that misses no more has its gaps filled.</summary>
    [Bounds(0, 366)]
    public double MaxMissingDays { get; set; } = 2;

    /// <summary>Whether to leave out loads that only switch between two levels, such as a pump's.</summary>
    public bool DropOnOff { get; set; } = true;
}

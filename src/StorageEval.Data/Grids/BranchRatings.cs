using StorageEval.Core.Input;

namespace StorageEval.Data.Grids;

/// <summary>A branch's limits in either direction: in the intact network, and after another branch is lost.</summary>
internal readonly record struct BranchRatings(double NormalMw, double EmergencyMw)
{
    /// <summary>
    /// From a file's two ratings, in which zero means that none is given. The normal rating stands in for an emergency
    /// rating that is missing or lower, since what a branch can carry for good it can carry for a while.
    /// </summary>
    public static BranchRatings Of(double normalMw, double emergencyMw, Place place, Findings findings)
    {
        if (normalMw < 0 || emergencyMw < 0)
            throw new InputException(place, "a branch's rating is negative; give its limit in MW, or 0 for none.");
        if (normalMw is 0 or double.PositiveInfinity)
            return new(double.PositiveInfinity, emergencyMw == 0 ? double.PositiveInfinity : emergencyMw);
        if (emergencyMw > 0 && emergencyMw < normalMw)
            findings.Warn(
                $"{Path.GetFileName(place.File)}: some emergency ratings are below their branch's normal rating, "
                    + "which is used in their place."
            );
        return new(normalMw, Math.Max(normalMw, emergencyMw));
    }
}

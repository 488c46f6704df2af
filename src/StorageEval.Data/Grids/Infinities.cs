namespace StorageEval.Data.Grids;

/// <summary>The ways in which MATLAB, Python, R and Julia write that there is no limit.</summary>
internal static class Infinities
{
    /// <summary>Null for any other text.</summary>
    public static double? Parse(string? text) =>
        text?.ToUpperInvariant() switch
        {
            "INF" or "+INF" or "INFINITY" or "+INFINITY" => double.PositiveInfinity,
            "-INF" or "-INFINITY" => double.NegativeInfinity,
            _ => null,
        };
}

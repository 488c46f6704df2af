namespace StorageEval.Markets;

/// <summary>What an asset, or several together, did on a day.</summary>
/// <param name="Name">Of the asset or the aggregator.</param>
/// <param name="DayAheadMw">The day-ahead award, in each delivery step.</param>
/// <param name="NetMw">Physical net discharge, in each delivery step.</param>
/// <param name="SocMwh">Stored energy at the close of each delivery step.</param>
/// <param name="ServiceMw">Each service's award, in each day-ahead step.</param>
internal sealed record Dispatch(string Name, double[] DayAheadMw, double[] NetMw, double[] SocMwh, double[][] ServiceMw)
{
    /// <summary>Each service as held in each delivery step, where services are cleared again after their award; else empty.</summary>
    public double[][] HeldServiceMw { get; init; } = [];

    public static Dispatch Sum(string name, IReadOnlyList<Dispatch> parts) =>
        new(
            name,
            Vectors.Sum(parts.Select(part => part.DayAheadMw)),
            Vectors.Sum(parts.Select(part => part.NetMw)),
            Vectors.Sum(parts.Select(part => part.SocMwh)),
            Vectors.SumRows([.. parts.Select(part => part.ServiceMw)])
        )
        {
            HeldServiceMw = Vectors.SumRows([.. parts.Select(part => part.HeldServiceMw)]),
        };
}

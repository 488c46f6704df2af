namespace StorageEval.Grains;

/// <summary>
/// The key of a grain that belongs to a run: <c>scope|id|spreads|silo/shard/asset</c>. Each attempt at a run has a scope of
/// its own, so a late message from one attempt can reach no grain of the next.
/// </summary>
/// <param name="Scope">The run, then a dot and a part for each level within it.</param>
/// <param name="Spreads">Whether an operator's shards may go to other silos than its own.</param>
/// <param name="Silo">Where the operator or worker lives.</param>
/// <param name="Path">Nothing for an operator or a worker, else a shard and perhaps an asset.</param>
internal sealed record GrainKey(string Scope, bool Spreads, string Silo, string[] Path)
{
    public static string New(string scope, SiloAddress silo, bool spreads = false) =>
        $"{scope}|{Guid.NewGuid():N}|{(spreads ? "+" : "")}|{silo.ToParsableString()}";

    /// <summary>The key of the one grain that speaks for a silo.</summary>
    public static string Of(SiloAddress silo) => $"|||{silo.ToParsableString()}";

    public static GrainKey? Parse(GrainId grain) =>
        grain.Key.ToString().Split('|') is [var scope, _, var spreads, var rest]
        && rest.Split('/') is [var silo, .. var path]
            ? new(scope, spreads.Length > 0, silo, path)
            : null;
}

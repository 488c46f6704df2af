namespace StorageEval.Grains;

/// <summary>
/// The key of a grain that belongs to a run: <c>scope|id|spreads|silo/shard/asset</c>. Each attempt at a run has a
/// scope of its own, so a late message from one attempt can reach no grain of the next.
/// </summary>
/// <param name="Scope">The run, then a dot and a part for each level within it.</param>
/// <param name="Spreads">Whether an operator's shards may go to other silos than its own.</param>
/// <param name="Silo">Where the operator or worker lives.</param>
/// <param name="Path">Nothing for an operator or a worker, else a shard and perhaps an asset.</param>
internal sealed record GrainKey(string Scope, bool Spreads, string Silo, string[] Path)
{
    public static string New(string scope, SiloAddress silo, bool spreads = false)
    {
        var spreadsMark = spreads ? "+" : "";
        return $"{scope}|{Guid.NewGuid():N}|{spreadsMark}|{silo.ToParsableString()}";
    }

    /// <summary>The key of the one grain that speaks for a silo.</summary>
    public static string Of(SiloAddress silo) => $"|||{silo.ToParsableString()}";

    /// <summary>Null for a grain whose key has another form.</summary>
    public static GrainKey? Parse(GrainId grain)
    {
        if (grain.Key.ToString().Split('|') is not [var scope, _, var spreadsMark, var location])
            return null;
        var parts = location.Split('/');
        return new GrainKey(scope, Spreads: spreadsMark.Length > 0, Silo: parts[0], Path: parts[1..]);
    }
}

namespace StorageEval.Markets.Checkpoints;

/// <summary>
/// What a participant or a supply side remembers between two days, as numbers under names of its own choosing.
/// The names are stored, so a later release must go on reading them.
/// </summary>
internal sealed record SavedValues(Dictionary<string, double[]> ByName)
{
    public static SavedValues None { get; } = new([]);

    public double[] this[string name] => ByName[name];
}

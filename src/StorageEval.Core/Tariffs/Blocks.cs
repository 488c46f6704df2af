using StorageEval.Core.Input;

namespace StorageEval.Core.Tariffs;

/// <summary>Checks that price blocks cover every quantity once.</summary>
internal static class Blocks
{
    private const int MaxBlocks = 50;

    /// <summary>
    /// Blocks of kWh that come before a block of kWh per kW lie inside it, so they take its limit too.
    /// </summary>
    public static EnergyBlock[] Checked(IEnumerable<EnergyBlock> written, Place place)
    {
        var blocks = written.ToArray();
        for (var i = blocks.Length - 2; i >= 0; i--)
        {
            if (!blocks[i].DependsOnDemand && double.IsFinite(blocks[i].UpToKwh))
                blocks[i] = blocks[i] with { UpToKwhPerKw = blocks[i + 1].UpToKwhPerKw };
        }

        Check([.. blocks.Select(block => (block.UpToKwh, block.UpToKwhPerKw))], place);
        return blocks;
    }

    public static DemandBlock[] Checked(IEnumerable<DemandBlock> written, Place place)
    {
        var blocks = written.ToArray();
        Check([.. blocks.Select(block => (block.UpToKw, double.PositiveInfinity))], place);
        return blocks;
    }

    private static void Check((double Plain, double PerKw)[] limits, Place place)
    {
        if (limits.Length is 0 or > MaxBlocks)
            throw new InputException(place, $"found {limits.Length} blocks; give from 1 to {MaxBlocks}.");
        if (double.IsFinite(limits[^1].Plain) || double.IsFinite(limits[^1].PerKw))
            throw new InputException(
                place,
                "the last block has an upper limit, so use above it would have no price; "
                    + "remove that limit or add a block."
            );
        foreach (var (lower, upper) in limits.Zip(limits.Skip(1)))
        {
            var isOutOfOrder = lower == upper || lower.Plain > upper.Plain || lower.PerKw > upper.PerKw;
            if (isOutOfOrder)
                throw new InputException(
                    place,
                    "each block must end above the one before, "
                        + "and blocks of kWh must come before blocks of kWh per kW. Limits count from zero."
                );
        }
    }
}

namespace StorageEval.Optimization.Decomposition;

/// <summary>Which blocks share which links. A point gives a value to every link.</summary>
internal sealed class Linkage
{
    public Linkage(Block[] blocks, IEnumerable<Link[]> linksByBlock)
    {
        OrderedDictionary<(Dispatch.SeriesKey, int?, int), Link> known = [];
        Blocks = blocks;
        LinksOf = [.. linksByBlock.Select(links => Array.ConvertAll(links, Number))];
        Links = [.. known.Values];

        int Number(Link link)
        {
            known.TryAdd((link.Key, link.Scenario, link.When), link, out var index);
            return index;
        }
    }

    public Block[] Blocks { get; }

    public Link[] Links { get; }

    /// <summary>The numbers of each block's links.</summary>
    public int[][] LinksOf { get; }

    public IEnumerable<int> BlockNumbers => Enumerable.Range(0, Blocks.Length);

    /// <summary>The point at which the blocks are solved apart, with no offers.</summary>
    public double[] Resting() => Array.ConvertAll(Links, link => link.Range.Resting);

    /// <summary>A block's own entries of an array over all links.</summary>
    public double[] Of(int block, double[] byLink) => Array.ConvertAll(LinksOf[block], link => byLink[link]);

    /// <summary>
    /// For each link, the sum over its blocks of probability times a value given by block and place among the block's
    /// links.
    /// </summary>
    public double[] Sum(Func<int, int, double> value)
    {
        var sums = new double[Links.Length];
        foreach (var block in BlockNumbers)
        {
            foreach (var (place, link) in LinksOf[block].Index())
                sums[link] += Blocks[block].Probability * value(block, place);
        }

        return sums;
    }

    /// <summary>As <see cref="Sum"/>, divided by the sum of the probabilities.</summary>
    public double[] Mean(Func<int, int, double> value) =>
        [.. Sum(value).Zip(Sum((_, _) => 1), (sum, weight) => sum / weight)];

    public double Expected(IEnumerable<double> byBlock) =>
        Blocks.Zip(byBlock, (block, value) => block.Probability * value).Sum();

    /// <summary>The root mean square of a change in every link, in shares of its span.</summary>
    public double Size(IEnumerable<double> changes)
    {
        var squares = changes.Zip(Links, (change, link) => Math.Pow(change / link.Range.Span, 2));
        return Math.Sqrt(squares.DefaultIfEmpty().Average());
    }

    public double Clamp(int link, double value) => Math.Clamp(value, Links[link].Range.Lower, Links[link].Range.Upper);
}

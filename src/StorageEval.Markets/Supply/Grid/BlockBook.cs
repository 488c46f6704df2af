namespace StorageEval.Markets.Supply.Grid;

/// <summary>Turns the fleet's curves into blocks to buy and blocks to sell, and the awards of those back into cuts of the curves.</summary>
internal sealed class BlockBook
{
    private const double DustMw = 1e-9;

    private readonly BidCurve[][] _curves;
    private readonly Range[][] _blocksOf;

    /// <summary>The curves are by bus, then step.</summary>
    public BlockBook(BidCurve[][] curves)
    {
        List<GridBlock> blocks = [];
        _curves = curves;
        _blocksOf =
        [
            .. curves.Select(
                (steps, bus) =>
                    steps
                        .Select(
                            (curve, step) =>
                            {
                                var first = blocks.Count;
                                blocks.AddRange(Split(curve, bus, step).Where(block => block.Mw != 0));
                                return first..blocks.Count;
                            }
                        )
                        .ToArray()
            ),
        ];
        Blocks = [.. blocks];
    }

    public GridBlock[] Blocks { get; }

    public IntervalClearing Clearing(int bus, int step, GridInterval interval, double[] awardsMw)
    {
        var (curve, netMw) = (_curves[bus][step], awardsMw[_blocksOf[bus][step]].Sum());
        var mostMw = curve.FirmMw + curve.Steps.Sum(part => part.Mw);
        var cut =
            curve.FirmMw > 0 && netMw < curve.FirmMw - DustMw
                ? new ClearingPoint(double.MinValue, 0, 1 - (netMw / curve.FirmMw))
            : mostMw < 0 && netMw > mostMw + DustMw ? new ClearingPoint(double.MaxValue, 1, 1 - (netMw / mostMw))
            : curve.PointAt(netMw);
        return new IntervalClearing(interval.Prices[bus], interval.StorageMw[bus], cut);
    }

    /// <summary>A curve rises from its firm power. What lies below zero is a purchase, and what no price undoes is a schedule.</summary>
    private static IEnumerable<GridBlock> Split(BidCurve curve, int bus, int step)
    {
        var netMw = curve.FirmMw;
        yield return new GridBlock(bus, step, Math.Max(netMw, 0));
        foreach (var (price, mw) in curve.Steps.OrderBy(part => part.Price))
        {
            var boughtMw = Math.Clamp(-netMw, 0, mw);
            yield return new GridBlock(bus, step, -boughtMw, price);
            yield return new GridBlock(bus, step, mw - boughtMw, price);
            netMw += mw;
        }

        yield return new GridBlock(bus, step, Math.Min(netMw, 0));
    }
}

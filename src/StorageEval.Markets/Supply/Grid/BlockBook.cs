using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>Turns one interval's curves into blocks to buy and to sell, and the awards of those back into points on the curves.</summary>
internal sealed class BlockBook
{
    /// <summary>A smaller cut in the power bid at any price is the solver's noise.</summary>
    private const double NoticeableMw = 1e-9;

    private readonly BidCurve[] _curves;
    private readonly Range[] _blocksOfBus;

    public BlockBook(BidCurve[] curvesByBus)
    {
        List<GridBlock> blocks = [];
        _curves = curvesByBus;
        _blocksOfBus = new Range[curvesByBus.Length];
        foreach (var (bus, curve) in curvesByBus.Index())
        {
            var first = blocks.Count;
            blocks.AddRange(BlocksOf(curve.FirmMw, curve.Steps, bus, step: 0));
            _blocksOfBus[bus] = first..blocks.Count;
        }

        Blocks = [.. blocks];
    }

    public GridBlock[] Blocks { get; }

    /// <summary>
    /// A curve rises from its firm power. What lies below zero is a purchase, and what no price undoes is a
    /// self-schedule.
    /// </summary>
    public static List<GridBlock> BlocksOf(double firmMw, ReadOnlySpan<BidStep> steps, int bus, int step)
    {
        var netMw = firmMw;
        List<GridBlock> blocks = [new(bus, step, Math.Max(netMw, 0))];
        foreach (var (price, mw) in steps.ToArray().OrderBy(part => part.Price))
        {
            var boughtMw = Math.Clamp(-netMw, 0, mw);
            blocks.Add(new GridBlock(bus, step, -boughtMw, price));
            blocks.Add(new GridBlock(bus, step, mw - boughtMw, price));
            netMw += mw;
        }

        blocks.Add(new GridBlock(bus, step, Math.Min(netMw, 0)));
        blocks.RemoveAll(block => block.Mw == 0);
        return blocks;
    }

    /// <summary>A store's award as a self-schedule of energy and reserves.</summary>
    public static IEnumerable<GridBlock> AsSchedule(GridStore store, StoreAward award)
    {
        foreach (var (step, mw) in award.NetMw.Index())
            yield return new GridBlock(store.Bus, store.FirstStep + step, mw);
        foreach (var (product, reserveMw) in award.ReserveMw.Index())
        {
            foreach (var (step, mw) in reserveMw.Index())
                yield return new GridBlock(store.Bus, store.FirstStep + step, mw, Product: product);
        }
    }

    /// <summary>Where a bus's curves cleared, given the MW accepted of every block.</summary>
    public ClearingPoint PointAt(int bus, double[] awardsMw)
    {
        var curve = _curves[bus];
        var netMw = awardsMw[_blocksOfBus[bus]].Sum();
        var mostMw = curve.FirmMw + curve.Steps.Sum(part => part.Mw);
        if (curve.FirmMw > 0 && netMw < curve.FirmMw - NoticeableMw)
            return new ClearingPoint(double.MinValue, 0, Curtailed: 1 - (netMw / curve.FirmMw));
        if (mostMw < 0 && netMw > mostMw + NoticeableMw)
            return new ClearingPoint(double.MaxValue, 1, Curtailed: 1 - (netMw / mostMw));
        return curve.PointAt(netMw);
    }
}

using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Retail;

/// <summary>The peaks and demand charges of the months that a plan touches.</summary>
internal sealed class DemandCost(PlannedLoad load)
{
    private readonly Dictionary<(int Month, int Charge), Bounded> _peaksKw = [];
    private readonly Dictionary<(int Month, int Charge), Bounded> _billedKw = [];

    private BillingMonth[] Months => load.Meter.Calendar.Months;

    /// <summary>False if a ratchet wraps round to a month that is neither recorded nor planned.</summary>
    public bool IsExact(int month) =>
        Months[month].Demand.All(charge => charge.Floors.All(floor => Months[floor.Month].End <= load.End));

    public Linear Of(int month)
    {
        var cost = new Linear();
        foreach (var (index, charge) in Months[month].Demand.Index().Where(charge => charge.Item.Blocks.Length > 0))
        {
            // Everything at the last block's price, plus each earlier block's difference from the next on all that lies below its end.
            var billedKw = BilledKw(month, index);
            cost.Add(billedKw.Value, charge.Blocks[^1].PricePerKw);
            foreach (var (block, next) in charge.Blocks.Zip(charge.Blocks.Skip(1)))
                cost.Add(load.Kinks.PriceOfLeast(block.PricePerKw - next.PricePerKw, [billedKw, block.UpToKw]));
        }

        return cost;
    }

    public Bounded BilledKw(int month, int index)
    {
        if (_billedKw.TryGetValue((month, index), out var known))
            return known;
        var (charge, peakKw) = (Months[month].Demand[index], PeakKw(month, index));
        return _billedKw[(month, index)] = charge is { Floors: [], MinimumKw: 0 }
            ? peakKw
            : load.Kinks.Greatest([
                peakKw,
                charge.MinimumKw,
                .. charge.Floors.Select(floor => PeakKw(floor.Month, index).Times(floor.Share)),
            ]);
    }

    private Bounded PeakKw(int month, int index)
    {
        if (_peaksKw.TryGetValue((month, index), out var known))
            return known;
        var tally = load.Meter[month];
        var open = Months[month]
            .Demand[index]
            .Windows.Skip(tally.ClosedWindows[index])
            .TakeWhile(window => window[0] < load.End);
        return _peaksKw[(month, index)] = load.Kinks.Greatest([tally.PeakKw[index], .. open.Select(load.MeanKw)]);
    }
}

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
        foreach (var (index, charge) in Months[month].Demand.Index())
        {
            if (charge.Blocks.Length == 0)
                continue;

            // cost = last price × kW + Σ over earlier blocks of (price - next price) × min(kW, the block's end)
            var billedKw = BilledKw(month, index);
            cost.Add(billedKw.Value, charge.Blocks[^1].PricePerKw);
            foreach (var (block, next) in charge.Blocks.Zip(charge.Blocks.Skip(1)))
                cost.Add(load.Kinks.PriceOfLeast(block.PricePerKw - next.PricePerKw, [billedKw, block.UpToKw]));
        }

        return cost;
    }

    /// <summary>The billing demand: the greatest of the month's peak, the charge's minimum and its ratchets.</summary>
    public Bounded BilledKw(int month, int index)
    {
        if (_billedKw.TryGetValue((month, index), out var known))
            return known;
        var charge = Months[month].Demand[index];
        var billedKw = PeakKw(month, index);
        if (charge is not { Floors: [], MinimumKw: 0 })
        {
            var ratchetsKw = charge.Floors.Select(floor => PeakKw(floor.Month, index).Times(floor.Share));
            billedKw = load.Kinks.Greatest([billedKw, charge.MinimumKw, .. ratchetsKw]);
        }

        _billedKw[(month, index)] = billedKw;
        return billedKw;
    }

    private Bounded PeakKw(int month, int index)
    {
        if (_peaksKw.TryGetValue((month, index), out var known))
            return known;
        var tally = load.Meter[month];
        var windows = Months[month].Demand[index].Windows;
        var openWindows = windows.Skip(tally.ClosedWindows[index]).TakeWhile(window => window[0] < load.End);
        var peakKw = load.Kinks.Greatest([tally.PeakKw[index], .. openWindows.Select(load.MeanKw)]);
        _peaksKw[(month, index)] = peakKw;
        return peakKw;
    }
}

using StorageEval.Core.Numerics;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets;

/// <summary>One interval's bids added up: net power at any price, and the steps in the order of their assets.</summary>
internal sealed record BidCurve(double FirmMw, BidStep[] Steps)
{
    public static BidCurve Empty { get; } = new(0, []);

    public static BidCurve Sum(IReadOnlyList<BidCurve> parts)
    {
        if (parts.Count == 1)
            return parts[0];

        var steps = new BidStep[parts.Sum(part => part.Steps.Length)];
        var filled = 0;
        foreach (var part in parts)
        {
            part.Steps.CopyTo(steps, filled);
            filled += part.Steps.Length;
        }

        return new BidCurve(Vectors.Sum([.. parts.Select(part => part.FirmMw)]), steps);
    }

    /// <summary>The point that awards this much in all.</summary>
    public ClearingPoint PointAt(double netMw) => Cross(mw => mw < netMw ? double.MaxValue : double.MinValue).Point;

    /// <summary>
    /// Where the bids meet a price that never rises with the net power sold. Quickselect finds it without a sort.
    /// </summary>
    public (ClearingPoint Point, double NetMw) Cross(Func<double, double> priceAt)
    {
        Span<BidStep> undecided = [.. Steps];
        var takenMw = FirmMw;
        var highestTaken = double.MinValue;
        var lowestRefused = double.MaxValue;
        while (!undecided.IsEmpty)
        {
            var pivot = undecided[undecided.Length / 2].Price;
            var split = Partition(undecided, pivot);
            var withoutTiedMw = takenMw + split.CheaperMw;
            var withTiedMw = withoutTiedMw + split.TiedMw;
            if (priceAt(withoutTiedMw) <= pivot)
            {
                lowestRefused = pivot;
                undecided = undecided[..split.CheaperEnd];
            }
            else if (priceAt(withTiedMw) >= pivot)
            {
                takenMw = withTiedMw;
                highestTaken = pivot;
                undecided = undecided[split.DearerStart..];
            }
            else
            {
                var share = Bisection.LastWhere(part => priceAt(withoutTiedMw + (part * split.TiedMw)) >= pivot);
                return (new ClearingPoint(pivot, share), withoutTiedMw + (share * split.TiedMw));
            }
        }

        var price = Math.Clamp(priceAt(takenMw), highestTaken, lowestRefused);
        return (new ClearingPoint(price, price == highestTaken ? 1 : 0), takenMw);
    }

    /// <summary>The clearing price as a function of what others sell besides, for a search that asks many times.</summary>
    public Func<double, double> ResidualPrice(Func<double, double> priceAt)
    {
        BidStep[] sorted = [.. Steps.OrderBy(step => step.Price)];
        var takenMw = new double[sorted.Length + 1];
        takenMw[0] = FirmMw;
        for (var index = 0; index < sorted.Length; index++)
            takenMw[index + 1] = takenMw[index] + sorted[index].Mw;

        return otherMw =>
        {
            // A binary search for the first step that does not clear in full.
            var low = 0;
            var high = sorted.Length;
            while (low < high)
            {
                var middle = (low + high) / 2;
                var clearsInFull = priceAt(takenMw[middle + 1] + otherMw) >= sorted[middle].Price;
                if (clearsInFull)
                    low = middle + 1;
                else
                    high = middle;
            }

            var nextStepPrice = low < sorted.Length ? sorted[low].Price : double.MaxValue;
            return Math.Min(priceAt(takenMw[low] + otherMw), nextStepPrice);
        };
    }

    /// <summary>Moves the steps below a price to the front, and those above it to the back.</summary>
    private static Split Partition(Span<BidStep> steps, double pivot)
    {
        var cheaperEnd = 0;
        var dearerStart = steps.Length;
        var cheaperMw = 0.0;
        var tiedMw = 0.0;
        var index = 0;
        while (index < dearerStart)
        {
            var step = steps[index];
            if (step.Price < pivot)
            {
                steps[index] = steps[cheaperEnd];
                steps[cheaperEnd] = step;
                cheaperMw += step.Mw;
                cheaperEnd++;
                index++;
            }
            else if (step.Price > pivot)
            {
                dearerStart--;
                steps[index] = steps[dearerStart];
                steps[dearerStart] = step;
            }
            else
            {
                tiedMw += step.Mw;
                index++;
            }
        }

        return new Split(cheaperEnd, dearerStart, cheaperMw, tiedMw);
    }

    private readonly record struct Split(int CheaperEnd, int DearerStart, double CheaperMw, double TiedMw);
}

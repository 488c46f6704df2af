using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Clearing;

/// <summary>Where an auction cuts the bids: steps below the price are taken, and those at it in the same share.</summary>
/// <param name="Price">Of the last step taken, or between it and the next.</param>
/// <param name="Share">Of the steps at that price.</param>
/// <param name="Curtailed">The share of every award that is given up, where a grid cannot take even the power bid at any price.</param>
internal readonly record struct Cut(double Price, double Share, double Curtailed = 0)
{
    public double Award(double baseMw, ReadOnlySpan<BidStep> steps)
    {
        var mw = baseMw;
        foreach (var step in steps)
            mw +=
                step.Price < Price ? step.Mw
                : step.Price == Price ? Share * step.Mw
                : 0;

        // Steps that take back a whole purchase leave rounding dust, which is no award.
        return Math.Abs(mw) <= 1e-13 * Math.Abs(baseMw) ? 0 : mw * (1 - Curtailed);
    }
}

/// <summary>One interval's bids added up: net power at any price, and the steps in the order of their assets.</summary>
internal sealed record BidCurve(double FirmMw, BidStep[] Steps)
{
    public static BidCurve Empty { get; } = new(0, []);

    public static BidCurve Sum(IReadOnlyList<BidCurve> parts)
    {
        if (parts.Count == 1)
            return parts[0];
        var (steps, filled) = (new BidStep[parts.Sum(part => part.Steps.Length)], 0);
        foreach (var part in parts)
        {
            part.Steps.CopyTo(steps, filled);
            filled += part.Steps.Length;
        }

        return new(Vectors.Sum([.. parts.Select(part => part.FirmMw)]), steps);
    }

    /// <summary>The cut that awards this much in all.</summary>
    public Cut CutAt(double netMw) => Cross(mw => mw < netMw ? double.MaxValue : double.MinValue).Cut;

    /// <summary>Where the bids meet a price that never rises with the net power sold. Selection finds it without a sort.</summary>
    public (Cut Cut, double NetMw) Cross(Func<double, double> priceAt)
    {
        Span<BidStep> open = [.. Steps];
        var (takenMw, highestTaken, lowestRefused) = (FirmMw, double.MinValue, double.MaxValue);
        while (!open.IsEmpty)
        {
            var pivot = open[open.Length / 2].Price;
            var (below, above, belowMw, tiedMw) = Partition(open, pivot);
            var withoutTiedMw = takenMw + belowMw;
            if (priceAt(withoutTiedMw) <= pivot)
            {
                lowestRefused = pivot;
                open = open[..below];
            }
            else if (priceAt(withoutTiedMw + tiedMw) >= pivot)
            {
                (takenMw, highestTaken) = (withoutTiedMw + tiedMw, pivot);
                open = open[above..];
            }
            else
            {
                var share = Bisection.LastWhere(part => priceAt(withoutTiedMw + (part * tiedMw)) >= pivot);
                return (new Cut(pivot, share), withoutTiedMw + (share * tiedMw));
            }
        }

        var price = Math.Clamp(priceAt(takenMw), highestTaken, lowestRefused);
        return (new Cut(price, price == highestTaken ? 1 : 0), takenMw);
    }

    /// <summary>The clearing price as a function of what others sell besides, for a search that asks for it many times.</summary>
    public Func<double, double> ResidualPrice(Func<double, double> priceAt)
    {
        BidStep[] sorted = [.. Steps.OrderBy(step => step.Price)];
        var takenMw = new double[sorted.Length + 1];
        takenMw[0] = FirmMw;
        for (var index = 0; index < sorted.Length; index++)
            takenMw[index + 1] = takenMw[index] + sorted[index].Mw;
        return otherMw =>
        {
            var (whole, most) = (0, sorted.Length);
            while (whole < most)
                (whole, most) =
                    (whole + most) / 2 is var middle && priceAt(takenMw[middle + 1] + otherMw) >= sorted[middle].Price
                        ? (middle + 1, most)
                        : (whole, middle);
            return Math.Min(
                priceAt(takenMw[whole] + otherMw),
                whole < sorted.Length ? sorted[whole].Price : double.MaxValue
            );
        };
    }

    /// <summary>Moves cheaper steps before <c>Below</c> and dearer ones from <c>Above</c> on.</summary>
    private static (int Below, int Above, double BelowMw, double TiedMw) Partition(Span<BidStep> steps, double pivot)
    {
        var (below, above, belowMw, tiedMw) = (0, steps.Length, 0.0, 0.0);
        for (var index = 0; index < above; )
        {
            var step = steps[index];
            if (step.Price < pivot)
                (steps[index++], steps[below], belowMw, below) = (steps[below], step, belowMw + step.Mw, below + 1);
            else if (step.Price > pivot)
                (steps[index], steps[above - 1], above) = (steps[above - 1], step, above - 1);
            else
                (tiedMw, index) = (tiedMw + step.Mw, index + 1);
        }

        return (below, above, belowMw, tiedMw);
    }
}

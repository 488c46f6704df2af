using StorageEval.Core.Grids;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>A limit on a line's flow that has a price in one step.</summary>
/// <param name="Line">Its place among the branches and then the DC lines.</param>
/// <param name="Direction">1 if it limits the flow from the line's first bus, and −1 if the flow to it.</param>
/// <param name="LimitMw">In that direction.</param>
/// <param name="ShadowPrice">What one more MW of it would save in an hour.</param>
/// <param name="Outage">The contingency after which it holds; null in the intact network.</param>
internal sealed record BindingLimit(int Line, int Direction, double LimitMw, double ShadowPrice, Outage? Outage = null)
{
    /// <summary>A price difference this small, per MWh, is the rounding of prices.</summary>
    private const double NegligiblePrice = 1e-7;

    /// <summary>
    /// All of a step's. The operator chooses a DC line's flow, so only its limit can keep its ends' prices apart.
    /// </summary>
    public static IEnumerable<BindingLimit> In(GridInterval interval, PowerGrid grid)
    {
        foreach (var limit in interval.Limits)
            yield return limit;
        foreach (var (index, line) in grid.DcLines.Index())
        {
            var priceRise = interval.Prices[line.To] - interval.Prices[line.From];
            if (Of(grid.Branches.Length + index, line.MinMw, line.MaxMw, priceRise) is { } limit)
                yield return limit;
        }
    }

    /// <summary>The limit that stops a flow of which one more MW would save so much; null if it saves nothing.</summary>
    public static BindingLimit? Of(int line, double minMw, double maxMw, double savingPerMwh)
    {
        if (Math.Abs(savingPerMwh) < NegligiblePrice)
            return null;
        return savingPerMwh > 0 ? new(line, 1, maxMw, savingPerMwh) : new(line, -1, -minMw, -savingPerMwh);
    }

    /// <summary>How much of the limit a step's flows use: all of it, in the step where it binds.</summary>
    public double UsedMw(GridInterval interval)
    {
        var divertedMw = Outage is { } outage ? outage.Factor * interval.FlowMw[outage.LostBranch] : 0;
        return Direction * (interval.LineMw(Line) + divertedMw);
    }
}

/// <summary>The loss of a branch, and the share of its flow that another takes over.</summary>
internal readonly record struct Outage(int LostBranch, double Factor);

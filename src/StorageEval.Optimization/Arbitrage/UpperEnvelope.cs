using System.Runtime.InteropServices;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>
/// Puts a trade before a value curve when either is not concave. A best move charges fully, discharges fully, idles, or
/// stops at a corner of the curve. Between the states where one of the first three meets a corner each choice is a
/// straight line, and the result is the highest of them.
/// </summary>
internal sealed class UpperEnvelope
{
    private readonly List<Segment> _result = [];
    private Corner[] _corners = new Corner[64];
    private double _dustMwh;
    private double _dustValue;
    private double _carriedMwh;

    /// <summary>The new curve's segments, valid until the next call. It starts a full charge below the old one.</summary>
    public List<Segment> Of(ReadOnlySpan<Segment> segments, in Trade trade, double dustMwh)
    {
        _result.Clear();
        (_dustMwh, _carriedMwh) = (dustMwh, 0);
        var corners = Corners(segments, trade);

        // The three fixed moves, from most stored to least, and the next corner that each will meet.
        ReadOnlySpan<double> movesMwh =
        [
            trade.MaxStoredMwh,
            StoreStep.Clamp(0, trade.MinStoredMwh, trade.MaxStoredMwh),
            trade.MinStoredMwh,
        ];
        Span<int> next = [0, 0, 0];
        Span<Line> lines = stackalloc Line[5];
        var fromMwh = -trade.MaxStoredMwh;
        while (true)
        {
            var (toMwh, count) = (double.PositiveInfinity, 0);
            for (var move = 0; move < 3; move++)
            {
                ref var ahead = ref next[move];
                while (ahead < corners.Length && corners[ahead].Mwh - movesMwh[move] <= fromMwh)
                    ahead++;
                if (ahead == corners.Length)
                    continue;
                toMwh = double.MinNative(toMwh, corners[ahead].Mwh - movesMwh[move]);
                if (ahead == 0)
                    continue;
                var (corner, slope) = (corners[ahead - 1], segments[ahead - 1].ValuePerMwh);
                lines[count++] = new(
                    corner.Value + slope * (fromMwh + movesMwh[move] - corner.Mwh) + trade.Profit(movesMwh[move]),
                    slope
                );
            }

            if (double.IsPositiveInfinity(toMwh))
                return _result;
            if (next[1] < next[0])
                lines[count++] = BestCorner(corners[next[1]..next[0]], fromMwh, trade.BuyPrice);
            if (next[2] < next[1])
                lines[count++] = BestCorner(corners[next[2]..next[1]], fromMwh, trade.SellPrice);
            AddHighest(lines[..count], toMwh - fromMwh);
            fromMwh = toMwh;
        }
    }

    private static Line BestCorner(ReadOnlySpan<Corner> corners, double fromMwh, double price)
    {
        var best = double.NegativeInfinity;
        foreach (var corner in corners)
            best = double.MaxNative(best, corner.Value - price * (corner.Mwh - fromMwh));
        return new(best, price);
    }

    private ReadOnlySpan<Corner> Corners(ReadOnlySpan<Segment> segments, in Trade trade)
    {
        if (_corners.Length <= segments.Length)
            _corners = new Corner[2 * segments.Length];
        var size = Math.Abs(trade.Profit(trade.MinStoredMwh)) + Math.Abs(trade.Profit(trade.MaxStoredMwh));
        for (var i = 0; i < segments.Length; i++)
        {
            var rise = segments[i].LengthMwh * segments[i].ValuePerMwh;
            _corners[i + 1] = new(_corners[i].Mwh + segments[i].LengthMwh, _corners[i].Value + rise);
            size += Math.Abs(rise);
        }

        _dustValue = 1e-14 * size;
        return _corners.AsSpan(0, segments.Length + 1);
    }

    private void AddHighest(ReadOnlySpan<Line> lines, double widthMwh)
    {
        if (lines.IsEmpty)
            return;
        var top = lines[0];
        foreach (var line in lines)
        {
            if (line.Value > top.Value + _dustValue || (line.Value >= top.Value - _dustValue && line.Slope > top.Slope))
                top = line;
        }

        // Only a steeper line can take over, so this ends.
        for (var atMwh = 0.0; atMwh < widthMwh; )
        {
            var (successor, untilMwh) = (top, widthMwh);
            foreach (var line in lines)
            {
                var (lead, closing) = (top.Value - line.Value, line.Slope - top.Slope);
                if (closing > 0 && closing * widthMwh > lead + _dustValue && lead / closing < untilMwh)
                    (successor, untilMwh) = (line, double.MaxNative(lead / closing, atMwh));
            }

            Add(untilMwh - atMwh, top.Slope);
            (top, atMwh) = (successor, untilMwh);
        }
    }

    // Slivers join a neighbour: left in, they would multiply and hide that the curve is concave again.
    private void Add(double lengthMwh, double slope)
    {
        var segments = CollectionsMarshal.AsSpan(_result);
        if (!segments.IsEmpty && (lengthMwh <= _dustMwh || segments[^1].ValuePerMwh == slope))
            segments[^1].LengthMwh += lengthMwh;
        else if (lengthMwh <= _dustMwh)
            _carriedMwh += lengthMwh;
        else
            _result.Add(new(segments.IsEmpty ? lengthMwh + _carriedMwh : lengthMwh, slope));
    }

    /// <summary>Measured from the low end of the curve.</summary>
    private readonly record struct Corner(double Mwh, double Value);

    private readonly record struct Line(double Value, double Slope);
}

using System.Runtime.InteropServices;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>
/// One backward step of the value recursion, where the trade or the value curve is not concave. A best move charges
/// fully, discharges fully, idles, or stops at a corner of the curve. Between the opening states at which one of the
/// first three meets a corner, the value of each move is a straight line. The new curve is their upper envelope.
/// </summary>
internal sealed class UpperEnvelope
{
    // The moves of a fixed size, from most stored to least.
    private const int FullCharge = 0;
    private const int Idle = 1;
    private const int FullDischarge = 2;
    private const int FixedMoves = 3;

    // Values that differ by less than this share of all the money on the curve differ only by rounding.
    private const double RelativeValueTolerance = 1e-14;

    private readonly List<Segment> _result = [];
    private Corner[] _corners = new Corner[64];
    private double _toleranceMwh;
    private double _valueTolerance;
    private double _carriedMwh;

    /// <summary>
    /// The new curve's segments, valid until the next call. It starts a full charge below the old one.
    /// </summary>
    public List<Segment> Of(ReadOnlySpan<Segment> segments, in Trade trade, double toleranceMwh)
    {
        _result.Clear();
        _toleranceMwh = toleranceMwh;
        _carriedMwh = 0;
        var corners = Corners(segments, trade);

        // What each fixed move stores, and the next corner that it will meet.
        ReadOnlySpan<double> movesMwh =
        [
            trade.MaxStoredMwh,
            StoreStep.Clamp(0, trade.MinStoredMwh, trade.MaxStoredMwh),
            trade.MinStoredMwh,
        ];
        Span<int> nextCorner = [0, 0, 0];

        // A line for each fixed move, for charging to a corner, and for discharging to one.
        Span<Line> lines = stackalloc Line[FixedMoves + 2];
        var fromMwh = -trade.MaxStoredMwh;
        while (true)
        {
            var toMwh = double.PositiveInfinity;
            var count = 0;
            for (var move = 0; move < FixedMoves; move++)
            {
                ref var ahead = ref nextCorner[move];
                while (ahead < corners.Length && corners[ahead].Mwh - movesMwh[move] <= fromMwh)
                    ahead++;
                if (ahead == corners.Length)
                    continue;
                toMwh = double.MinNative(toMwh, corners[ahead].Mwh - movesMwh[move]);
                if (ahead == 0)
                    continue;
                var corner = corners[ahead - 1];
                var slope = segments[ahead - 1].ValuePerMwh;
                var closingValue = corner.Value + slope * (fromMwh + movesMwh[move] - corner.Mwh);
                lines[count++] = new Line(closingValue + trade.Profit(movesMwh[move]), slope);
            }

            if (double.IsPositiveInfinity(toMwh))
                return _result;
            if (nextCorner[Idle] < nextCorner[FullCharge])
            {
                var reachedByCharging = corners[nextCorner[Idle]..nextCorner[FullCharge]];
                lines[count++] = BestCorner(reachedByCharging, fromMwh, trade.BuyPrice);
            }

            if (nextCorner[FullDischarge] < nextCorner[Idle])
            {
                var reachedByDischarging = corners[nextCorner[FullDischarge]..nextCorner[Idle]];
                lines[count++] = BestCorner(reachedByDischarging, fromMwh, trade.SellPrice);
            }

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
        var money = Math.Abs(trade.Profit(trade.MinStoredMwh)) + Math.Abs(trade.Profit(trade.MaxStoredMwh));
        for (var i = 0; i < segments.Length; i++)
        {
            var rise = segments[i].LengthMwh * segments[i].ValuePerMwh;
            _corners[i + 1] = new(_corners[i].Mwh + segments[i].LengthMwh, _corners[i].Value + rise);
            money += Math.Abs(rise);
        }

        _valueTolerance = RelativeValueTolerance * money;
        return _corners.AsSpan(0, segments.Length + 1);
    }

    private void AddHighest(ReadOnlySpan<Line> lines, double widthMwh)
    {
        if (lines.IsEmpty)
            return;
        var top = lines[0];
        foreach (var line in lines)
        {
            // The highest at the start and, of equals, the steepest.
            if (line.Value > top.Value + _valueTolerance)
                top = line;
            else if (line.Value >= top.Value - _valueTolerance && line.Slope > top.Slope)
                top = line;
        }

        // Only a steeper line can take over, so this ends.
        var atMwh = 0.0;
        while (atMwh < widthMwh)
        {
            var successor = top;
            var untilMwh = widthMwh;
            foreach (var line in lines)
            {
                var lead = top.Value - line.Value;
                var gainPerMwh = line.Slope - top.Slope;
                var overtakes = gainPerMwh > 0 && gainPerMwh * widthMwh > lead + _valueTolerance;
                if (overtakes && lead / gainPerMwh < untilMwh)
                {
                    successor = line;
                    untilMwh = double.MaxNative(lead / gainPerMwh, atMwh);
                }
            }

            Add(untilMwh - atMwh, top.Slope);
            top = successor;
            atMwh = untilMwh;
        }
    }

    // Slivers join a neighbour: left in, they would multiply and hide that the curve is concave again.
    private void Add(double lengthMwh, double slope)
    {
        var segments = CollectionsMarshal.AsSpan(_result);
        var isSliver = lengthMwh <= _toleranceMwh;
        if (!segments.IsEmpty && (isSliver || segments[^1].ValuePerMwh == slope))
            segments[^1].LengthMwh += lengthMwh;
        else if (isSliver)
            _carriedMwh += lengthMwh;
        else
            _result.Add(new(segments.IsEmpty ? lengthMwh + _carriedMwh : lengthMwh, slope));
    }

    /// <summary>Measured from the low end of the curve.</summary>
    private readonly record struct Corner(double Mwh, double Value);

    private readonly record struct Line(double Value, double Slope);
}

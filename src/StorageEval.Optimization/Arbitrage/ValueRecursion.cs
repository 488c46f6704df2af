using System.Runtime.InteropServices;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>Carries a <see cref="ValueCurve"/> backwards through time, one step at a time.</summary>
internal sealed class ValueRecursion
{
    private readonly UpperEnvelope _envelope = new();
    private Segment[] _segments = new Segment[64];
    private int _count;
    private double _lowMwh;
    private double _highMwh;
    private bool _isConcave;

    public ValueCurve Curve => new(_lowMwh, _segments.AsSpan(0, _count));

    /// <summary>
    /// Starts at the end of the horizon: in the given state, near it at a value, or anywhere in the range.
    /// </summary>
    public void Start(EnergyRange range, double? endMwh, EndValue? endValue)
    {
        var targetMwh = range.Nearest(endMwh ?? range.HighMwh);
        var isEndFree = endMwh is null || endValue is not null;
        _lowMwh = isEndFree ? range.LowMwh : targetMwh;
        _highMwh = isEndFree ? range.HighMwh : targetMwh;
        _count = 0;
        _isConcave = true;
        if (targetMwh > _lowMwh)
            _segments[_count++] = new(targetMwh - _lowMwh, endValue?.BelowPerMwh ?? 0);
        if (_highMwh > targetMwh)
            _segments[_count++] = new(_highMwh - targetMwh, endValue?.AbovePerMwh ?? 0);
    }

    /// <summary>
    /// Whether the best move for this trade is to head for a band of states, which <see cref="AddConcave"/> finds.
    /// </summary>
    public bool StaysConcave(in Trade trade) => _isConcave && trade.IsConcave;

    /// <summary>
    /// Steps back over a trade where both it and the curve are concave. The new curve has the old segments and two
    /// more, for charging and for discharging, all in order of falling value.
    /// </summary>
    /// <returns>The band that it pays to charge up to and discharge down to.</returns>
    public EnergyRange AddConcave(in Trade trade)
    {
        Reserve(_count + 2);
        var segments = _segments;
        var chargeMwh = trade.MaxStoredMwh - double.MaxNative(trade.MinStoredMwh, 0);
        var dischargeMwh = double.MinNative(trade.MaxStoredMwh, 0) - trade.MinStoredMwh;

        // A direction that the limits rule out takes the other's price, which keeps the two in order.
        var buyPrice = chargeMwh > 0 ? trade.BuyPrice : trade.SellPrice;
        var sellPrice = dischargeMwh > 0 ? trade.SellPrice : buyPrice;

        var edgeMwh = _highMwh;
        var i = _count - 1;
        for (; i >= 0 && segments[i].ValuePerMwh < sellPrice; i--)
        {
            edgeMwh -= segments[i].LengthMwh;
            segments[i + 2] = segments[i];
        }

        var dischargeToMwh = edgeMwh;
        segments[i + 2] = new(double.MaxNative(dischargeMwh, 0), sellPrice);
        for (; i >= 0 && segments[i].ValuePerMwh <= buyPrice; i--)
        {
            edgeMwh -= segments[i].LengthMwh;
            segments[i + 1] = segments[i];
        }

        segments[i + 1] = new(double.MaxNative(chargeMwh, 0), buyPrice);
        _count += 2;
        Widen(trade);
        return new(edgeMwh, dischargeToMwh);
    }

    /// <summary>Steps back over any trade, whatever the shape of the curve.</summary>
    public void AddGeneral(in Trade trade, double toleranceMwh)
    {
        var segments = CollectionsMarshal.AsSpan(_envelope.Of(Curve.Segments, trade, toleranceMwh));
        Reserve(segments.Length);
        segments.CopyTo(_segments);
        _count = segments.Length;
        _isConcave = false;
        Widen(trade);
    }

    /// <summary>
    /// Undoes a step's self-discharge and cuts the curve to the range;
    /// if they do not meet, the range's nearest state is left.
    /// </summary>
    public void Restrict(EnergyRange range, double kept)
    {
        var segments = _segments;
        if (kept != 1)
        {
            _lowMwh /= kept;
            _highMwh /= kept;
            foreach (ref var segment in segments.AsSpan(0, _count))
                segment = new(segment.LengthMwh / kept, segment.ValuePerMwh * kept);
        }

        // Lengths are cut from the new low end, so that their sum cannot drift from the width of the curve.
        var lowMwh = range.Nearest(_lowMwh);
        var highMwh = range.Nearest(_highMwh);

        // Drop what lies below the range.
        var skipMwh = lowMwh - _lowMwh;
        var i = 0;
        for (; i < _count - 1 && segments[i].LengthMwh <= skipMwh; i++)
            skipMwh -= segments[i].LengthMwh;
        if (skipMwh > 0)
            segments[i].LengthMwh -= skipMwh;

        // Keep segments until the range is covered, and trim the last to fit.
        var leftMwh = highMwh - lowMwh;
        var count = 0;
        for (; i < _count && leftMwh > 0; i++)
        {
            var segment = segments[i];
            if (segment.LengthMwh <= 0)
                continue;
            leftMwh -= segment.LengthMwh;
            segments[count++] = segment;
        }

        if (count > 0)
            segments[count - 1].LengthMwh += leftMwh;
        _lowMwh = lowMwh;
        _highMwh = highMwh;
        _count = count;
        _isConcave = _isConcave || SlopesFall();
    }

    /// <summary>The step may open a full charge below the old curve, or a full discharge above it.</summary>
    private void Widen(in Trade trade)
    {
        _lowMwh -= trade.MaxStoredMwh;
        _highMwh -= trade.MinStoredMwh;
    }

    private bool SlopesFall()
    {
        for (var i = 1; i < _count; i++)
        {
            if (_segments[i].ValuePerMwh > _segments[i - 1].ValuePerMwh)
                return false;
        }

        return true;
    }

    private void Reserve(int count)
    {
        if (_segments.Length < count)
            Array.Resize(ref _segments, 2 * count);
    }
}

namespace StorageEval.Optimization.Arbitrage;

/// <summary>A stretch of stored energy over which each further MWh is worth the same.</summary>
internal record struct Segment(double LengthMwh, double ValuePerMwh);

/// <summary>
/// The best profit still to come, as a function of stored energy from <paramref name="lowMwh"/> upwards.
/// It is continuous and only differences matter, so its slopes describe it fully.
/// </summary>
internal readonly ref struct ValueCurve(double lowMwh, ReadOnlySpan<Segment> segments)
{
    public double LowMwh { get; } = lowMwh;

    public ReadOnlySpan<Segment> Segments { get; } = segments;

    public double HighMwh
    {
        get
        {
            var edgeMwh = LowMwh;
            foreach (var segment in Segments)
                edgeMwh += segment.LengthMwh;
            return edgeMwh;
        }
    }

    /// <summary>
    /// The best state on the curve to trade to from <paramref name="idleMwh"/>, and of equals the one that trades
    /// least. If the curve is out of reach, its nearest end.
    /// </summary>
    public double BestMwh(double idleMwh, in Trade trade)
    {
        var floorMwh = idleMwh + trade.MinStoredMwh;
        var ceilingMwh = idleMwh + trade.MaxStoredMwh;
        var fromMwh = StoreStep.Clamp(idleMwh, floorMwh, ceilingMwh);
        var bestMwh = fromMwh;
        var bestGain = 0.0;

        // Charging: walk up the curve, adding what each segment is worth above its cost.
        var edgeMwh = LowMwh;
        var gain = 0.0;
        foreach (var segment in Segments)
        {
            var startMwh = double.MaxNative(edgeMwh, fromMwh);
            edgeMwh += segment.LengthMwh;
            var endMwh = double.MinNative(edgeMwh, ceilingMwh);
            if (endMwh <= startMwh)
                continue;
            gain += (segment.ValuePerMwh - trade.BuyPrice) * (endMwh - startMwh);
            if (gain > bestGain)
            {
                bestMwh = endMwh;
                bestGain = gain;
            }
        }

        // Discharging: walk back down, adding what each segment sells for above its worth.
        var highMwh = edgeMwh;
        gain = 0;
        for (var i = Segments.Length - 1; i >= 0 && edgeMwh > floorMwh; i--)
        {
            var startMwh = double.MinNative(edgeMwh, fromMwh);
            edgeMwh -= Segments[i].LengthMwh;
            var endMwh = double.MaxNative(edgeMwh, floorMwh);
            if (endMwh >= startMwh)
                continue;
            gain += (trade.SellPrice - Segments[i].ValuePerMwh) * (startMwh - endMwh);
            if (gain > bestGain)
            {
                bestMwh = endMwh;
                bestGain = gain;
            }
        }

        return StoreStep.Clamp(bestMwh, LowMwh, highMwh);
    }
}

/// <summary>Where a <see cref="ValueCurve"/> lies in a flat array of segments.</summary>
internal readonly record struct StoredCurve(double LowMwh, int First, int Count)
{
    /// <summary>Copies the curve to the end of the list.</summary>
    public static StoredCurve Append(List<Segment> segments, ValueCurve curve)
    {
        segments.AddRange(curve.Segments);
        return new(curve.LowMwh, segments.Count - curve.Segments.Length, curve.Segments.Length);
    }

    public ValueCurve In(ReadOnlySpan<Segment> segments) => new(LowMwh, segments.Slice(First, Count));
}

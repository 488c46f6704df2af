namespace StorageEval.Optimization.Arbitrage;

/// <summary>
/// The value of stored energy at the close of each step: one curve for each state of the price, step after step.
/// </summary>
internal sealed class ValueTable
{
    // Room for the usual curve, so that most tables allocate once.
    private const int UsualSegmentsPerCurve = 8;

    // A stored curve and a segment are this large alike.
    private const int EntryBytes = 16;

    private int _filled;

    public StoredCurve[] Curves { get; private set; } = [];

    public Segment[] Segments { get; private set; } = [];

    public int States { get; private set; }

    public long Bytes => (long)EntryBytes * (Curves.Length + Segments.Length);

    /// <summary>What a table of so many steps takes, however short its curves.</summary>
    public static long LeastBytes(int steps) => (long)EntryBytes * (1 + UsualSegmentsPerCurve) * steps;

    /// <summary>Empties it for reuse, which spares a large fleet most of its garbage.</summary>
    public void Reset(int steps, int states)
    {
        _filled = 0;
        States = states;
        if (Curves.Length < steps * states)
            Curves = new StoredCurve[steps * states];
    }

    public void Set(int step, int state, ValueCurve curve)
    {
        var end = _filled + curve.Segments.Length;
        if (Segments.Length < end)
        {
            var grown = Segments;
            Array.Resize(ref grown, Math.Max(UsualSegmentsPerCurve * Curves.Length, end + (end / 4)));
            Segments = grown;
        }

        curve.Segments.CopyTo(Segments.AsSpan(_filled));
        Curves[(step * States) + state] = new StoredCurve(curve.LowMwh, _filled, curve.Segments.Length);
        _filled = end;
    }
}

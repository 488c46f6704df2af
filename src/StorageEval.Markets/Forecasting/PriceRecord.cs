namespace StorageEval.Markets.Forecasting;

/// <summary>One price through the run: its baseline, and what has been cleared so far.</summary>
/// <param name="name">That of its market or service.</param>
/// <param name="baseline">The price without the fleet, over the whole run.</param>
internal sealed class PriceRecord(string name, double[] baseline)
{
    private readonly double[] _cleared = new double[baseline.Length];

    public string Name { get; } = name;

    public double[] Baseline { get; } = baseline;

    /// <summary>How many steps have been cleared.</summary>
    public int Known { get; private set; }

    /// <summary>Set each day for real time on a grid.</summary>
    public DayAheadNews? News { get; set; }

    public void Add(params ReadOnlySpan<double> prices)
    {
        prices.CopyTo(_cleared.AsSpan(Known));
        Known += prices.Length;
    }

    /// <summary>The steps cleared so far and no more, with or without the fleet's impact.</summary>
    public ReadOnlySpan<double> Past(bool withImpact) => (withImpact ? _cleared : Baseline).AsSpan(0, Known);

    /// <summary>Takes up a run at a step, from the prices cleared just before it.</summary>
    public void Restore(int known, double[] latest)
    {
        Known = known - latest.Length;
        Add(latest);
    }
}

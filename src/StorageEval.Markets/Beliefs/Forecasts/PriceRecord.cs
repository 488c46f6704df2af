namespace StorageEval.Markets.Beliefs.Forecasts;

/// <summary>One price through the run: its baseline, and what has been cleared so far.</summary>
/// <param name="name">That of its market or service.</param>
/// <param name="baseline">The price without the fleet, over the whole run.</param>
internal sealed class PriceRecord(string name, double[] baseline)
{
    private readonly double[] _cleared = new double[baseline.Length];

    public string Name { get; } = name;

    public double[] Baseline { get; } = baseline;

    /// <summary>The baseline before the market's cap and floor, which only foresight knows.</summary>
    public double[] UnlimitedBaseline { get; init; } = baseline;

    /// <summary>How many steps have been cleared.</summary>
    public int Known { get; private set; }

    /// <summary>The first step whose cleared price is held. A resumed run has only the later ones.</summary>
    public int FirstRemembered { get; private set; }

    public void Add(params ReadOnlySpan<double> prices)
    {
        prices.CopyTo(_cleared.AsSpan(Known));
        Known += prices.Length;
    }

    /// <summary>The steps cleared so far and no more, with or without the fleet's impact.</summary>
    public ReadOnlySpan<double> Past(bool withImpact) => (withImpact ? _cleared : Baseline).AsSpan(0, Known);

    /// <summary>The same on the finer steps of another record, from one of those on.</summary>
    public double[] PastOnStepsOf(PriceRecord finer, int from, bool withImpact)
    {
        var stepsInEach = finer.Baseline.Length / Baseline.Length;
        var past = Past(withImpact)[(from / stepsInEach)..].ToArray();
        return Vectors.Hold(past, past.Length * stepsInEach)[(from % stepsInEach)..];
    }

    /// <summary>The record as it stood when only so many steps had been cleared.</summary>
    public PriceRecord AsOf(int known)
    {
        var earlier = (PriceRecord)MemberwiseClone();
        earlier.Known = known;
        return earlier;
    }

    /// <summary>The last so many prices cleared, or all if there are fewer.</summary>
    public double[] Latest(int count) => _cleared[Math.Max(FirstRemembered, Known - count)..Known];

    /// <summary>Takes up a run at a step, from the prices cleared just before it.</summary>
    public void Restore(int known, double[] latest)
    {
        FirstRemembered = known - latest.Length;
        Known = FirstRemembered;
        Add(latest);
    }
}

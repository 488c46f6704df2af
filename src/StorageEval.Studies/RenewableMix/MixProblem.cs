namespace StorageEval.Studies.RenewableMix;

/// <summary>Load and weather in each step, the warm-up first.</summary>
/// <param name="StepHours">The length of a step.</param>
/// <param name="WarmUpSteps">How many steps are not scored.</param>
/// <param name="LoadMw">Never negative.</param>
/// <param name="Factors">
/// For each source, its output per MW installed. Never negative, or more capacity could cover less.
/// </param>
internal sealed record MixWeather(double StepHours, int WarmUpSteps, double[] LoadMw, double[][] Factors)
{
    /// <summary>A shortfall up to this share of the step's load is rounding.</summary>
    public const double Dust = 1e-9;

    public int ScoredSteps() => LoadMw.Length - WarmUpSteps;

    public int StepsToCover(double share) => Math.Max(1, (int)Math.Ceiling((share * ScoredSteps()) - 1e-7));
}

/// <summary>A size that takes evenly spaced values from 0, and its net present cost for each MW or MWh.</summary>
internal sealed record MixAxis(string Name, double Max, int Levels, double UnitCost)
{
    public double SizeAt(int level) => level == 0 ? 0 : Max * level / (Levels - 1);

    public double CostAt(int level) => UnitCost * SizeAt(level);
}

/// <summary>A kind of store. The whole round-trip loss falls on discharge.</summary>
/// <param name="Power">Its rating in both directions, at the grid side.</param>
/// <param name="Energy">What it holds before that loss.</param>
/// <param name="RoundTripEfficiency">The share of stored energy that reaches the load.</param>
/// <param name="LossPerHour">The share of stored energy lost in an hour.</param>
/// <param name="PowerShare">The share of the power paid for that can be used.</param>
/// <param name="EnergyShare">Likewise for energy.</param>
internal sealed record MixStore(
    MixAxis Power,
    MixAxis Energy,
    double RoundTripEfficiency,
    double LossPerHour,
    double PowerShare = 1,
    double EnergyShare = 1
)
{
    public static MixStore None { get; } = new(new MixAxis("none", 0, 1, 0), new MixAxis("none", 0, 1, 0), 1, 0);

    public double KeptOver(double hours) => Math.Pow(1 - LossPerHour, hours);

    public double UsableMw(int level) => Power.SizeAt(level) * PowerShare;

    public double UsableMwh(int level) => Energy.SizeAt(level) * EnergyShare;
}

/// <summary>
/// A grid of mixes. A mix is an array of levels: each source's, then the store's energy, then its power.
/// </summary>
internal sealed record MixProblem(MixWeather Weather, MixAxis[] Sources, MixStore Store)
{
    public MixAxis[] Axes() => [.. Sources, Store.Energy, Store.Power];

    public double Cost(ReadOnlySpan<int> mix)
    {
        var cost = Store.Energy.CostAt(mix[^2]) + Store.Power.CostAt(mix[^1]);
        for (var source = 0; source < Sources.Length; source++)
            cost += Sources[source].CostAt(mix[source]);
        return cost;
    }

    /// <summary>The mix with every size at its limit but for storage power.</summary>
    public int[] Largest(int powerLevel) =>
        [.. Sources.Select(source => source.Levels - 1), Store.Energy.Levels - 1, powerLevel];
}

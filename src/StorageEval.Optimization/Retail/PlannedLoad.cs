using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Retail;

/// <summary>
/// A site's net load over a model's steps, which start at the meter's next one. Steps count from the calendar's start.
/// </summary>
internal sealed class PlannedLoad
{
    private readonly double[] _expectedKw;
    private readonly Bounded[] _netKw;
    private readonly double[] _leastBeforeStorageKw;
    private readonly double _storedKwh;

    public PlannedLoad(DispatchModel model, Meter meter, double[] expectedKw, bool storageExports)
    {
        Model = model;
        Meter = meter;
        First = meter.NextStep;
        End = meter.NextStep + model.Steps;
        _expectedKw = expectedKw;
        Kinks = new Piecewise(model.Program, 1000 * model.Stores.Sum(store => store.UnitMw));
        _storedKwh = 1000 * model.Stores.Sum(store => store.Asset.MaxMwh);
        _netKw = new Bounded[model.Steps];
        _leastBeforeStorageKw = new double[model.Steps];
        for (var step = 0; step < model.Steps; step++)
        {
            var beforeKw = Kinks.Bound((model.SiteMw[step] * -1000).Add(expectedKw[step]));
            var netKw = Kinks.Bound((model.ExportMw(step) * -1000).Add(expectedKw[step]));
            _netKw[step] = storageExports ? netKw : WithoutStorageExports(step, netKw, beforeKw);
            _leastBeforeStorageKw[step] = beforeKw.Low;
        }
    }

    public DispatchModel Model { get; }

    public Meter Meter { get; }

    public Piecewise Kinks { get; }

    public int First { get; }

    public int End { get; }

    public Bounded NetKw(int step) => _netKw[step - First];

    /// <summary>Without storage, as far as the plan knows.</summary>
    public double ExpectedKw(int step) => _expectedKw[step - First];

    /// <summary>
    /// The least net energy over a run of steps: storage can give back no more than it takes and held before.
    /// </summary>
    public double LeastKwh(int first, int end) =>
        (_leastBeforeStorageKw[(first - First)..(end - First)].Sum() * Model.StepHours) - _storedKwh;

    /// <summary>
    /// The mean over a demand window.
    /// Steps beyond the plan count as zero, so it is the least that the window can come to.
    /// </summary>
    public Bounded MeanKw(int[] window)
    {
        if (window.Length == 1)
            return NetKw(window[0]);
        var sum = new Linear();
        var low = 0.0;
        var high = 0.0;
        foreach (var step in window.Where(step => step < End))
        {
            var isRecorded = step < First;
            var kw = isRecorded ? Meter.NetKw[step] : NetKw(step);
            sum.Add(kw.Value);
            low += kw.Low;
            high += kw.High;
        }

        return new Bounded(sum, low, high).Times(1.0 / window.Length);
    }

    /// <summary>Stores may serve the site's own load and no more, even if all that they promise is called.</summary>
    private Bounded WithoutStorageExports(int step, Bounded netKw, Bounded beforeKw)
    {
        var mostKw = new Linear();
        foreach (var store in Model.Stores)
            mostKw.Add(store.ScheduledMw(step), 1000).Add(store.UpwardMw[step], 1000);
        var couldExceedLoad = 1000 * Model.Stores.Sum(store => store.Asset.DischargeMw) > beforeKw.Low;
        if (couldExceedLoad && Model.Stores.Count > 0)
            Model.Program.AddAtMost(mostKw, Kinks.Split(beforeKw).Above.Value);
        return netKw with { Low = Math.Max(netKw.Low, Math.Min(0, beforeKw.Low)) };
    }
}

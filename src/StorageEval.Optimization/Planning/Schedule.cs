using StorageEval.Core.Assets;
using StorageEval.Optimization.Dispatch;

namespace StorageEval.Optimization.Planning;

/// <summary>
/// What is done and earned in each step of one scenario, as plain values. A series that is absent is zero.
/// </summary>
internal sealed class Schedule(int steps)
{
    public int Steps { get; } = steps;

    /// <summary>Named by <see cref="Dispatch.Quantities"/> and by the services' readings.</summary>
    public Dictionary<SeriesKey, double[]> Quantities { get; } = [];

    /// <summary>By account; a cost is negative.</summary>
    public Dictionary<SeriesKey, double[]> Earnings { get; } = [];

    public double Profit => Earnings.Values.Sum(amounts => amounts.Sum());

    public static Schedule Of(DispatchModel model, DispatchPlan plan)
    {
        var schedule = new Schedule(model.Steps);
        var solution = plan.Solution;
        foreach (var (index, store) in model.Stores.Index())
        {
            schedule.SetStore(
                index,
                solution[store.ChargeMw],
                solution[store.DischargeMw],
                plan.ByStep(store.InMw),
                plan.ByStep(store.OutMw),
                plan.SocMwh(index)
            );
            var energyValues = Array.ConvertAll(store.Balances, solution.Marginal);
            schedule.Quantities[new(Dispatch.Quantities.EnergyValue, index)] = energyValues;
        }

        foreach (var reading in model.Readings)
            schedule.Quantities[reading.Key] = reading.ValuesIn(solution);
        foreach (var (account, step, store, amount) in plan.Earnings)
            schedule.GetOrAdd(schedule.Earnings, new(account, store))[step] += amount;
        return schedule;
    }

    /// <summary>One store that only charges and discharges, with its wear.</summary>
    public static Schedule Of(StorageAsset asset, double[] netMw, double[] socMwh, double stepHours)
    {
        var schedule = new Schedule(netMw.Length);
        var chargeMw = Array.ConvertAll(netMw, mw => Math.Max(0, -mw));
        var dischargeMw = Array.ConvertAll(netMw, mw => Math.Max(0, mw));
        schedule.SetStore(0, chargeMw, dischargeMw, chargeMw, dischargeMw, socMwh);
        var degradation = Array.ConvertAll(netMw, mw => -Math.Abs(mw) * asset.WearCostPerMwh * stepHours);
        schedule.Earnings[new(DispatchModel.WearAccount, 0)] = degradation;
        return schedule;
    }

    public double[] Quantity(string name, int? store) =>
        Quantities.GetValueOrDefault(new(name, store)) ?? new double[Steps];

    public double[] Earned(string account, int? store) =>
        Earnings.GetValueOrDefault(new(account, store)) ?? new double[Steps];

    /// <summary>Mean net discharge, expected deployment included.</summary>
    public double[] NetMw(int store) => Difference(Dispatch.Quantities.Out, Dispatch.Quantities.In, store);

    /// <summary>Net discharge as scheduled, before any deployment.</summary>
    public double[] ScheduledMw(int store) =>
        Difference(Dispatch.Quantities.Discharge, Dispatch.Quantities.Charge, store);

    /// <summary>Copies in the schedule of some of the steps and stores.</summary>
    public void Place(Schedule part, int firstStep, int firstStore = 0)
    {
        foreach (var (key, values) in part.Quantities)
            values.CopyTo(GetOrAdd(Quantities, key with { Store = key.Store + firstStore }), firstStep);
        foreach (var (key, values) in part.Earnings)
            values.CopyTo(GetOrAdd(Earnings, key with { Store = key.Store + firstStore }), firstStep);
    }

    private void SetStore(
        int store,
        double[] chargeMw,
        double[] dischargeMw,
        double[] inMw,
        double[] outMw,
        double[] socMwh
    )
    {
        Quantities[new(Dispatch.Quantities.Charge, store)] = chargeMw;
        Quantities[new(Dispatch.Quantities.Discharge, store)] = dischargeMw;
        Quantities[new(Dispatch.Quantities.In, store)] = inMw;
        Quantities[new(Dispatch.Quantities.Out, store)] = outMw;
        Quantities[new(Dispatch.Quantities.Soc, store)] = socMwh;
    }

    private double[] Difference(string outward, string inward, int store) =>
        [.. Quantity(outward, store).Zip(Quantity(inward, store), (outMw, inMw) => outMw - inMw)];

    private double[] GetOrAdd(Dictionary<SeriesKey, double[]> series, SeriesKey key)
    {
        if (!series.TryGetValue(key, out var values))
        {
            values = new double[Steps];
            series[key] = values;
        }

        return values;
    }
}

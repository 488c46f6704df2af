using StorageEval.Core.Assets;
using StorageEval.Core.Auditing;

namespace StorageEval.Studies.RenewableMix;

/// <summary>Checks a chosen mix step by step, with none of the search's arithmetic.</summary>
internal static class MixAudit
{
    // A count is off by no more than the rounding of a share times the number of steps.
    private const double CountScale = 0.1;

    public static void Check(MixResult result, MixStep[] steps, AuditLog log)
    {
        var weather = result.Problem.Weather;
        var asset = AssetOf(result);
        var who = asset.Name;
        var physics = new StoragePhysics(asset, weather.StepHours, log);
        var peakMw = weather.LoadMw.Max();
        var openingMwh = 0.0;
        foreach (var (index, step) in steps.Index())
        {
            var supplyMw = step.GenerationMw - step.SpillMw + step.StorageMw + step.BackupMw;
            log.Equal(who, "supply", index, supplyMw, weather.LoadMw[index], peakMw + step.GenerationMw);

            // A mix loses energy after each step's flow, and other stores before it. The two agree on the energy that
            // is held just before that loss.
            var closingMwh = step.SocMwh / physics.KeptShare;
            physics.CheckStep(index, openingMwh, new StorageFlow(step.StorageMw), closingMwh);
            openingMwh = closingMwh;

            // It never charges from backup, and never discharges while generation is spilled.
            var leastMw = step.BackupMw > 0 ? 0 : -asset.ChargeMw;
            var mostMw = step.SpillMw > 0 ? 0 : asset.DischargeMw;
            log.Within(who, "storage power", index, step.StorageMw, leastMw, mostMw, asset.DischargeMw);
        }

        CheckCoverage(who, result, steps[weather.WarmUpSteps..], log);
    }

    private static void CheckCoverage(string who, MixResult result, MixStep[] scored, AuditLog log)
    {
        var covered = scored.Count(step => step.BackupMw <= MixWeather.Dust * step.LoadMw);
        var needed = Math.Max(1, result.Target * scored.Length);
        log.Within(who, "the count of covered steps", null, covered, needed, scored.Length, CountScale);
        log.Equal(who, "the coverage in steps", null, result.Coverage * scored.Length, covered, CountScale);
    }

    private static StorageAsset AssetOf(MixResult result)
    {
        var store = result.Problem.Store;
        var powerMw = result.StorageMw * store.PowerShare;
        var energyMwh = result.StorageMwh * store.EnergyShare;
        return new StorageAsset
        {
            Name = $"the mix with {result.Store} for {MixResult.Percent(result.Target)}",
            ChargeMw = powerMw,
            DischargeMw = powerMw,
            EnergyMwh = energyMwh,
            MaxMwh = energyMwh,
            InitialMwh = 0,
            DischargeEfficiency = store.RoundTripEfficiency,
            SelfDischargePerHour = store.LossPerHour,
        };
    }
}

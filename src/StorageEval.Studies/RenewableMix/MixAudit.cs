using StorageEval.Markets.Auditing;

namespace StorageEval.Studies.RenewableMix;

/// <summary>Checks a chosen mix step by step, with none of the search's arithmetic.</summary>
internal static class MixAudit
{
    public static void Check(MixResult result, AuditLog log)
    {
        var (weather, store) = (result.Problem.Weather, result.Problem.Store);
        var (powerMw, energyMwh, peakMw) = (
            result.StorageMw * store.PowerShare,
            result.StorageMwh * store.EnergyShare,
            weather.LoadMw.Max()
        );
        var kept = Math.Exp(weather.StepHours * Math.Log(1 - store.LossPerHour));
        var (who, socMwh) = ($"the mix with {result.Store} for {MixResult.Percent(result.Target)}", 0.0);
        foreach (var (index, step) in MixDispatch.Steps(result.Problem, result.Mix).Index())
        {
            var drawnMwh = step.StorageMw * weather.StepHours / (step.StorageMw > 0 ? store.RoundTripEfficiency : 1);
            log.Equal(
                who,
                "supply",
                index,
                step.GenerationMw - step.SpillMw + step.StorageMw + step.BackupMw,
                weather.LoadMw[index],
                peakMw + step.GenerationMw
            );
            log.Equal(
                who,
                "stored energy by the energy balance",
                index,
                step.SocMwh,
                (socMwh - drawnMwh) * kept,
                energyMwh
            );
            log.Within(who, "stored energy", index, step.SocMwh, 0, energyMwh, energyMwh);
            log.Within(
                who,
                "storage power",
                index,
                step.StorageMw,
                step.BackupMw > 0 ? 0 : -powerMw,
                step.SpillMw > 0 ? 0 : powerMw,
                powerMw
            );
            socMwh = step.SocMwh;
        }

        log.Within(
            who,
            "the count of covered steps",
            null,
            result.Coverage * weather.ScoredSteps(),
            weather.StepsToCover(result.Target),
            weather.ScoredSteps(),
            1
        );
    }
}

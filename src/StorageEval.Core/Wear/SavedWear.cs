using StorageEval.Core.Records;

namespace StorageEval.Core.Wear;

/// <summary>What a <see cref="Rainflow"/> has counted, in equivalent full cycles, and the turns still open.</summary>
internal sealed record SavedRainflow(double[] OpenTurns, double ClosedCycles);

/// <summary>What a <see cref="WearMeter"/> has counted, and its last state of charge as a share.</summary>
internal sealed record SavedWear(double Soc, double CyclesWithinSteps, SavedRainflow Rainflow)
{
    public static StoredNode FromVersion1(StoredNode meter)
    {
        var rainflow = new
        {
            OpenTurns = meter["_rainflow"]["_turns"],
            ClosedCycles = meter["_rainflow"]["_closedWear"],
        };
        return StoredNode.From(
            new
            {
                Soc = meter["_soc"],
                CyclesWithinSteps = meter["_withinSteps"],
                Rainflow = rainflow,
            }
        );
    }
}

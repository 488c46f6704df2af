namespace StorageEval.Core.Wear;

/// <summary>
/// Counts the cycles in a state-of-charge history as it streams by, keeping only the turns of cycles still open.
/// Those count as half cycles, which gives the totals of ASTM E1049.
/// </summary>
/// <param name="depthExponent">A cycle of depth d wears as much as d to this power full cycles; 0 counts every cycle alike.</param>
internal sealed class Rainflow(double depthExponent = 1)
{
    private const double Dust = 1e-9;

    private readonly List<double> _turns = [];
    private double _closedWear;

    /// <summary>The number of full cycles that would wear as much.</summary>
    public double EquivalentFullCycles =>
        _closedWear
        + (Enumerable.Range(0, Math.Max(0, _turns.Count - 1)).Sum(turn => Math.Pow(Swing(turn), depthExponent)) / 2);

    /// <summary>Takes the next state of charge, as a share of nameplate energy.</summary>
    public void Add(double soc)
    {
        if (_turns.Count > 0 && Math.Abs(soc - _turns[^1]) <= Dust)
            return;
        if (_turns.Count > 1 && (soc > _turns[^1]) == (_turns[^1] > _turns[^2]))
            _turns[^1] = soc;
        else
            _turns.Add(soc);

        // A swing no larger than both its neighbours is a closed cycle.
        for (
            var inner = _turns.Count - 3;
            inner >= 1 && Swing(inner) <= Math.Min(Swing(inner - 1), Swing(inner + 1));
            inner -= 2
        )
        {
            _closedWear += Math.Pow(Swing(inner), depthExponent);
            _turns.RemoveRange(inner, 2);
        }
    }

    public SavedRainflow Save() => new([.. _turns], _closedWear);

    public void Restore(SavedRainflow saved)
    {
        _turns.Clear();
        _turns.AddRange(saved.OpenTurns);
        _closedWear = saved.ClosedCycles;
    }

    private double Swing(int turn) => Math.Abs(_turns[turn + 1] - _turns[turn]);
}

using StorageEval.Core.Grids;
using StorageEval.Markets.Checkpoints;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>Turns the state of a grid's generators into columns of numbers, and back. An unknown state is NaN.</summary>
internal static class SavedUnitStates
{
    public static SavedValues Of(GridState state) =>
        new(
            new()
            {
                ["on"] = Column(state, unit => unit.IsOn ? 1 : 0),
                ["hours"] = Column(state, unit => unit.Hours),
                ["mw"] = Column(state, unit => unit.Mw),
            }
        );

    /// <summary>A run that saved nothing is still in its initial state.</summary>
    public static GridState ToState(SavedValues saved, PowerGrid grid)
    {
        if (saved.ByName.Count == 0)
            return GridState.Initial(grid);
        return new GridState([
            .. saved["on"]
                .Select(
                    (on, unit) =>
                        double.IsNaN(on) ? null : new UnitState(on == 1, saved["hours"][unit], saved["mw"][unit])
                ),
        ]);
    }

    private static double[] Column(GridState state, Func<UnitState, double> of) =>
        Array.ConvertAll(state.Units, unit => unit is null ? double.NaN : of(unit));
}

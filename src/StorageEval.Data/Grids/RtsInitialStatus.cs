using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Grids;

/// <summary>Prescient's <c>initial_status.csv</c>: under each unit's name, its hours on (negative if off) and then its output.</summary>
internal static class RtsInitialStatus
{
    public static Dictionary<string, (UnitState State, Place Place)> Read(string? path)
    {
        Dictionary<string, (UnitState, Place)> states = [];
        if (path is null)
            return states;
        var table = TableFiles.Open(path).First();
        if (table.Rows.Take(3).ToArray() is not [var names, var hours, var outputs])
            throw new InputException(
                new Place(path),
                "expected three rows: the units' names, their hours on (negative if off), and their output in MW."
            );
        var format = NumberFormat.Of(hours.Cells.Concat(outputs.Cells), table.Separator)
            ?? throw new InputException(new Place(path), NumberFormat.Undecided);
        for (var column = 0; column < names.Width; column++)
        {
            var place = table.At(hours, names[column]);
            if (
                format.Parse(hours[column]) is not ({ } hoursOn and not 0)
                || format.Parse(outputs[column]) is not { } mw
            )
                throw new InputException(place, "expected hours other than 0, and under them an output in MW.");
            if (
                !states.TryAdd(
                    names[column],
                    (
                        new UnitState(
                            hoursOn > 0,
                            Math.Min(Math.Abs(hoursOn), UnitState.LongAgoHours),
                            hoursOn > 0 ? mw : 0
                        ),
                        place
                    )
                )
            )
                throw new InputException(place, "the unit is given twice; keep one column.");
        }

        return states;
    }
}

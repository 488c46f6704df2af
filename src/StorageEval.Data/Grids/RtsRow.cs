using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Grids;

/// <summary>A row of one of RTS-GMLC's source tables, whose cells are asked for by their published headers.</summary>
internal sealed class RtsRow(MapNode cells)
{
    private readonly ILookup<string, SettingNode> _cells = cells.Entries.ToLookup(
        cell => RtsColumns.KeyOf(cell.Key),
        cell => cell.Value
    );

    public Place Place { get; } = cells.Place;

    /// <summary>The headers of the cells that are not blank.</summary>
    public IEnumerable<string> Headers => cells.Entries.Select(cell => cell.Key);

    /// <summary>The rows of a table, which may have none.</summary>
    public static List<RtsRow> ReadAll(string? path) =>
        path is null
            ? []
            :
            [
                .. TableFiles
                    .Open(path)
                    .Where(table => table.Rows.Skip(1).Any())
                    .SelectMany(table => TableRecords.Read(table))
                    .Select(row => new RtsRow(row)),
            ];

    public string? OptionalText(string header) => Cell(header)?.Text;

    public string Text(string header) => OptionalText(header) ?? throw Missing(header);

    /// <summary>The members of a cell such as <c>(1,2,3)</c>.</summary>
    public string[]? OptionalList(string header) =>
        OptionalText(header)
            ?.Trim('(', ')')
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public double? OptionalNumber(string header, double min = 0, double max = GridBuilder.MaxMw) =>
        Cell(header) switch
        {
            null => null,
            { Number: { } number } when number >= min && number <= max => number,
            var cell when NumberFormat.IsMissing(cell.Text) => null,
            var cell => throw new InputException(
                Place with
                {
                    Key = header,
                },
                $"found {Spelling.Quote(cell.Text)}; expected a number from {min:N0} to {max:N0}."
            ),
        };

    public double Number(string header, double min = 0, double max = GridBuilder.MaxMw) =>
        OptionalNumber(header, min, max) ?? throw Missing(header);

    /// <summary>A number that may also be infinite.</summary>
    public double? OptionalLimit(string header) =>
        Infinities.Parse(OptionalText(header)) is double.PositiveInfinity
            ? double.PositiveInfinity
            : OptionalNumber(header);

    public double Limit(string header) => OptionalLimit(header) ?? throw Missing(header);

    public int Bus(string header, GridBuilder grid) => grid.BusIndex(Text(header), Place with { Key = header });

    private ScalarNode? Cell(string header)
    {
        var found = _cells[RtsColumns.KeyOf(header)].OfType<ScalarNode>().DistinctBy(cell => cell.Text).ToList();
        if (found.Count > 1)
            throw new InputException(Place, $"two columns give different values for '{header}'; keep one.");
        return found.FirstOrDefault();
    }

    private InputException Missing(string header) => new(Place, $"there is no value in the column '{header}'.");
}

using StorageEval.Core.Input;
using StorageEval.Core.Records;
using StorageEval.Core.Settings;

namespace StorageEval.Data.Runs;

/// <summary>The rows of a table as a few long arrays, which stay cheap for a million rows.</summary>
/// <param name="Files">By row.</param>
/// <param name="Lines">By row.</param>
/// <param name="CellCounts">By row.</param>
/// <param name="Keys">By cell, row after row.</param>
/// <param name="Texts">By cell.</param>
/// <param name="Numbers">By cell.</param>
internal sealed record SavedRows(
    string[] Files,
    int[] Lines,
    int[] CellCounts,
    string[] Keys,
    string[] Texts,
    double?[] Numbers
)
{
    public static SavedRows Of(IReadOnlyList<MapNode> rows)
    {
        var cells = rows.SelectMany(row => row.Entries).ToArray();
        return new SavedRows(
            [.. rows.Select(row => row.Place.File)],
            [.. rows.Select(row => row.Place.Line)],
            [.. rows.Select(row => row.Entries.Count)],
            Array.ConvertAll(cells, cell => cell.Key),
            Array.ConvertAll(cells, cell => ((ScalarNode)cell.Value).Text),
            Array.ConvertAll(cells, cell => ((ScalarNode)cell.Value).Number)
        );
    }

    public static StoredNode FromVersion1(StoredNode old)
    {
        var cells = old.Items.SelectMany(row => row["Entries"].Items).ToArray();
        return StoredNode.From(
            new
            {
                Files = old.MapItems(row => row["Place"]["File"]),
                Lines = old.MapItems(row => row["Place"]["Line"]),
                CellCounts = old.Items.Select(row => row["Entries"].Items.Count),
                Keys = cells.Select(cell => cell["Key"]),
                Texts = cells.Select(cell => cell["Value"]["Text"]),
                Numbers = cells.Select(cell => cell["Value"]["Number"]),
            }
        );
    }

    public MapNode[] ToNodes()
    {
        var rows = new MapNode[Files.Length];
        var cell = 0;
        for (var row = 0; row < rows.Length; row++)
        {
            var place = new Place(Files[row], Lines[row]);
            var entries = new KeyValuePair<string, SettingNode>[CellCounts[row]];
            for (var column = 0; column < entries.Length; column++)
            {
                var value = new ScalarNode(place with { Key = Keys[cell] }, Texts[cell], Numbers[cell]);
                entries[column] = new(Keys[cell], value);
                cell++;
            }

            rows[row] = new MapNode(place, entries);
        }

        return rows;
    }
}

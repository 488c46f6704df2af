using System.Globalization;
using System.Text.Json.Nodes;
using StorageEval.Core.Results;

namespace StorageEval.Tests.Grids.Reference;

/// <summary>The summary and tables of a run that wrote no files.</summary>
internal sealed class MemoryRun(JsonObject summary, MemoryTables tables)
{
    /// <summary>What the reference program minimises.</summary>
    public double SystemCost => Total("production_cost") + Total("degradation_cost");

    /// <summary>Only curves and the operator's schedules report one.</summary>
    public double ShortfallMwh => summary["totals"]!["shortfall_mwh"] is null ? 0 : Total("shortfall_mwh");

    public double Total(string name) => Figure("totals", name);

    public double Figure(string section, string name) =>
        double.Parse(summary[section]![name]!.ToJsonString(), CultureInfo.InvariantCulture);

    /// <summary>A column of the rows that have a cell equal to each of <paramref name="labels"/>.</summary>
    public double[] Column(string table, string column, params string[] labels) =>
        tables.Named(table).Column(column, labels);
}

internal sealed class MemoryTables : IResultTables
{
    private readonly Dictionary<string, MemoryTable> _tables = [];

    public IResultTable Create(string name, params IReadOnlyList<string> columns) =>
        _tables[name] = new MemoryTable([.. columns]);

    public MemoryTable Named(string name) => _tables[name];
}

internal sealed class MemoryTable(string[] columns) : IResultTable
{
    private readonly List<Cell[]> _rows = [];

    public void Add(params ReadOnlySpan<Cell> row) => _rows.Add(row.ToArray());

    public double[] Column(string column, string[] labels)
    {
        var index = Array.IndexOf(columns, column);
        var rows = _rows.FindAll(row => labels.All(label => row.Any(cell => cell.Text == label)));
        Assert.NotEmpty(rows);
        return [.. rows.Select(row => row[index].Number!.Value)];
    }

    public void Dispose() { }
}

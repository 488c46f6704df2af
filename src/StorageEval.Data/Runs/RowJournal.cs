using System.Buffers;
using MessagePack;
using StorageEval.Core.Input;
using StorageEval.Core.Results;
using StorageEval.Data.Results;

namespace StorageEval.Data.Runs;

/// <summary>
/// Passes rows on to the result tables and notes them, so that they can be written again after a failure whatever the
/// tables' file format. Each segment of notes can be replayed on its own.
/// </summary>
/// <param name="tables">The real tables.</param>
/// <param name="whenFull">Should take a segment.</param>
internal sealed class RowJournal(IResultTables tables, Action whenFull) : IResultTables
{
    private const int SegmentBytes = 8 << 20;

    private readonly Dictionary<string, Table> _tables = [];
    private readonly ArrayBufferWriter<byte> _notes = new();
    private readonly Lock _gate = new();
    private Table? _current;

    public bool IsRecording { get; set; }

    public bool IsEmpty => _notes.WrittenCount == 0;

    /// <summary>Gives the table as it stands if a replay has already started it.</summary>
    public IResultTable Create(string name, params IReadOnlyList<string> columns)
    {
        lock (_gate)
        {
            var table = Find(name, columns);
            if (IsRecording)
                Select(table);
            return table;
        }
    }

    public byte[] TakeSegment()
    {
        lock (_gate)
        {
            var segment = _notes.WrittenSpan.ToArray();
            _notes.ResetWrittenCount();
            _current = null;
            foreach (var table in _tables.Values)
                table.Number = null;
            return segment;
        }
    }

    public void Replay(ReadOnlyMemory<byte> segment)
    {
        var reader = new MessagePackReader(segment);
        List<ReplayedTable> declared = [];
        var current = 0;
        while (!reader.End)
        {
            switch (reader.NextMessagePackType)
            {
                case MessagePackType.String:
                    var name = reader.ReadString()!;
                    if (!ResultNames.IsResult(ResultNames.Table(name)))
                        throw new InvalidDataException($"{Spelling.Quote(name)} is not the name of a table");
                    var columns = new string[reader.ReadArrayHeader()];
                    for (var column = 0; column < columns.Length; column++)
                        columns[column] = reader.ReadString()!;
                    current = declared.Count;
                    declared.Add(new ReplayedTable(Find(name, columns), columns));
                    break;
                case MessagePackType.Integer:
                    current = reader.ReadInt32();
                    break;
                default:
                    ReadRow(ref reader, declared[current].Row);
                    declared[current].AddRow();
                    break;
            }
        }
    }

    private static void ReadRow(ref MessagePackReader reader, Cell[] row)
    {
        reader.ReadArrayHeader();
        foreach (ref var cell in row.AsSpan())
        {
            if (reader.NextMessagePackType == MessagePackType.Boolean)
                reader.Skip();
            else
                cell =
                    reader.NextMessagePackType == MessagePackType.Float
                        ? (Cell)reader.ReadDouble()
                        : (Cell)reader.ReadString();
        }
    }

    private Table Find(string name, IReadOnlyList<string> columns) =>
        _tables.GetValueOrDefault(name)
        ?? (_tables[name] = new Table(this, name, columns, tables.Create(name, columns)));

    /// <summary>A segment declares a table once, and then names it by number.</summary>
    private void Select(Table table)
    {
        var writer = new MessagePackWriter(_notes);
        if (table.Number is { } number)
        {
            writer.Write(number);
        }
        else
        {
            table.Number = _tables.Values.Count(other => other.Number is not null);
            Array.Clear(table.LastRow);
            writer.Write(table.Name);
            writer.WriteArrayHeader(table.Columns.Count);
            foreach (var column in table.Columns)
                writer.Write(column);
        }

        writer.Flush();
        _current = table;
    }

    private void Note(Table table, ReadOnlySpan<Cell> row)
    {
        lock (_gate)
        {
            if (_current != table)
                Select(table);
            var writer = new MessagePackWriter(_notes);
            writer.WriteArrayHeader(row.Length);
            for (var column = 0; column < row.Length; column++)
            {
                // Most cells repeat the one above, which takes a single byte to say.
                ref var above = ref table.LastRow[column];
                ref readonly var cell = ref row[column];
                if (cell.Number == above.Number && ReferenceEquals(cell.Text, above.Text))
                {
                    writer.Write(true);
                    continue;
                }

                if (cell.Number is { } number)
                    writer.Write(number);
                else
                    writer.Write(cell.Text);
                above = cell;
            }

            writer.Flush();
            if (_notes.WrittenCount >= SegmentBytes)
                whenFull();
        }
    }

    /// <summary>A table as a segment declared it. Columns that it has gained since then are left blank.</summary>
    private sealed class ReplayedTable(Table table, string[] notedColumns)
    {
        private readonly int[] _placesInNotes = [.. table.Columns.Select(name => Array.IndexOf(notedColumns, name))];
        private readonly bool _hasSameColumns = table.Columns.SequenceEqual(notedColumns);

        /// <summary>The last one read, in the noted columns.</summary>
        public Cell[] Row { get; } = new Cell[notedColumns.Length];

        public void AddRow() =>
            table.Target.Add(
                _hasSameColumns ? Row : Array.ConvertAll(_placesInNotes, place => place < 0 ? default : Row[place])
            );
    }

    private sealed class Table(RowJournal journal, string name, IReadOnlyList<string> columns, IResultTable target)
        : IResultTable
    {
        public string Name => name;

        public IReadOnlyList<string> Columns { get; } = columns;

        public IResultTable Target => target;

        public Cell[] LastRow { get; } = new Cell[columns.Count];

        /// <summary>In the current segment; null until declared there.</summary>
        public int? Number { get; set; }

        public void Add(params ReadOnlySpan<Cell> row)
        {
            target.Add(row);
            if (journal.IsRecording)
                journal.Note(this, row);
        }

        public void Dispose() => target.Dispose();
    }
}

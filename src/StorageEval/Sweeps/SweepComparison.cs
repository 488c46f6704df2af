using System.Text.Json.Nodes;
using StorageEval.Core.Input;
using StorageEval.Core.Results;
using StorageEval.Core.Settings;
using StorageEval.Studies.Common;

namespace StorageEval.Sweeps;

/// <summary>The table, chart and summary that set a sweep's cases side by side.</summary>
internal sealed class SweepComparison
{
    private const string Table = "sweep";
    private const int MaxNotes = 20;
    private const int MaxLines = 12;
    private const int MaxTotalsShown = 3;

    private static readonly string[] OwnColumns = ["case", "label", "line", "status", "error", "warnings"];

    private readonly string _study;
    private readonly string _currency;
    private readonly string? _chosen;
    private readonly List<(SweepCase Case, CaseResult Result)> _rows;
    private readonly List<string> _keys;
    private readonly List<string> _totals;
    private readonly string? _compared;
    private readonly string? _axis;

    public SweepComparison(Sweep sweep, StudySettings first, List<(SweepCase Case, CaseResult Result)> rows)
    {
        (_study, _currency, _chosen, _rows) = (first.Study, first.Currency, sweep.Compare, rows);
        _keys = [.. sweep.Cases.SelectMany(one => one.Assignments).Select(one => one.Key).Distinct()];
        _totals = [.. rows.SelectMany(row => row.Result.Totals).Select(total => total.Key).Distinct()];
        _compared = new[] { _chosen, "profit" }
            .Concat(_totals)
            .FirstOrDefault(name => name is not null && _totals.Contains(name));
        _axis = sweep.Cases[0].Crossed.Select(one => one.Key).FirstOrDefault(key => key != "seed" && MakesLines(key));
    }

    public static string Counted(int cases) => cases == 1 ? "1 case" : $"{cases:N0} cases";

    public StudyOutcome Write(IResultTables tables)
    {
        WriteTable(tables);
        var failed = _rows.FindAll(row => row.Result.Error is not null);
        var ranked = _rows
            .Where(row => Total(row.Result, _compared) is not null)
            .OrderByDescending(row => Total(row.Result, _compared))
            .ToList();
        var failure =
            failed.Count == 0
                ? null
                : $"{failed.Count:N0} of {Counted(_rows.Count)} failed. The first, {Named(failed[0].Case)}: {failed[0].Result.Error}";
        var range =
            ranked.Count == 0
                ? ""
                : $": {_compared} runs from {Shown(ranked[^1].Result)} in {Named(ranked[^1].Case)} to {Shown(ranked[0].Result)} in {Named(ranked[0].Case)}";
        return new StudyOutcome
        {
            Headline = $"{Counted(_rows.Count)} of the {_study} study{range}.",
            Summary = new JsonObject
            {
                ["totals"] = new JsonObject { ["cases"] = _rows.Count, ["failed_cases"] = failed.Count },
                ["sweep"] = new JsonObject { ["study"] = _study, ["compare"] = _compared },
            },
            Figures =
            [
                ("Cases", $"{_rows.Count:N0}"),
                ("Failed", $"{failed.Count:N0}"),
                .. ranked
                    .Take(1)
                    .SelectMany(best =>
                        new[]
                        {
                            ($"Highest {_compared}", Shown(best.Result)),
                            ($"Lowest {_compared}", Shown(ranked[^1].Result)),
                        }
                    ),
            ],
            Charts = [.. Charts()],
            Assumptions = [.. Notes(result => result.Assumptions)],
            Warnings = [.. new[] { failure, UnknownTotal() }.OfType<string>(), .. Notes(result => result.Warnings)],
            AuditChecks = _rows.Sum(row => row.Result.AuditChecks),
            Failure = failure,
        };
    }

    private static string Named(SweepCase one) => $"case {one.Number} ({one.Label()})";

    private static double? Total(CaseResult result, string? name) =>
        result.Totals.Where(total => total.Key == name).Select(total => (double?)total.Value).FirstOrDefault();

    private static Cell ValueOf(SweepCase one, string key) =>
        one.Assignments.FirstOrDefault(given => given.Key == key) switch
        {
            { Value: ScalarNode { Number: { } number } } => number,
            var given => given?.Text,
        };

    /// <summary>Labels shorten long values, and two lines that then read alike would be drawn as one.</summary>
    private bool MakesLines(string key)
    {
        var isNumeric = _rows.TrueForAll(row => ValueOf(row.Case, key).Number is not null);
        var labelsDiffer = _rows.DistinctBy(row => row.Case.Label()).Count() == _rows.Count;
        var lines = _rows.DistinctBy(row => row.Case.Label(without: key)).Count();
        return isNumeric && labelsDiffer && lines <= MaxLines && lines < _rows.Count;
    }

    private string Shown(CaseResult result) =>
        Total(result, _compared) is { } value && Math.Abs(value) >= 100
            ? $"{value:N2}"
            : $"{Total(result, _compared):G4}";

    private static string KeyColumn(string key) => OwnColumns.Contains(key) ? $"set_{key}" : key;

    private string TotalColumn(string total) =>
        OwnColumns.Contains(total) || _keys.Contains(total) ? $"total_{total}" : total;

    private void WriteTable(IResultTables tables)
    {
        // A Parquet column has one type, so a key with any text among its values is text throughout.
        var textKeys = _keys.FindAll(key => _rows.Exists(row => ValueOf(row.Case, key).Text is not null));
        using var table = tables.Create(
            Table,
            [
                "case",
                .. _keys.Select(KeyColumn),
                "status",
                .. _totals.Select(TotalColumn),
                "warnings",
                "error",
                "label",
                "line",
            ]
        );
        foreach (var (one, result) in _rows)
        {
            table.Add([
                (double)one.Number,
                .. _keys.Select(key =>
                    textKeys.Contains(key)
                        ? (Cell)one.Assignments.FirstOrDefault(given => given.Key == key)?.Text
                        : ValueOf(one, key)
                ),
                result.Error is null ? "done" : "failed",
                .. _totals.Select(total => (Cell)Total(result, total)),
                string.Join(" ", result.Warnings),
                result.Error ?? "",
                $"{one.Number}: {one.Label()}",
                one.Label(without: _axis),
            ]);
        }
    }

    private IEnumerable<ChartSpec> Charts()
    {
        if (_compared is not null)
        {
            var bars = new ChartSpec(
                ChartKind.Bars,
                $"{_compared} by case",
                Table,
                "label",
                [new(TotalColumn(_compared), _compared)]
            )
            {
                Unit = _compared,
            };
            yield return _axis is null
                ? bars
                : bars with
                {
                    Kind = ChartKind.Lines,
                    Title = $"{_compared} against {_axis}",
                    X = KeyColumn(_axis),
                    XUnit = _axis,
                    GroupBy = _rows[0].Case.Label(without: _axis).Length > 0 ? "line" : null,
                };
        }

        var shown = _totals
            .OrderBy(total => total != _compared)
            .Take(MaxTotalsShown)
            .Select(total => new ChartColumn(TotalColumn(total), total));
        yield return new ChartSpec(ChartKind.Table, "Cases", Table, "label", [new("status", "status"), .. shown])
        {
            Note = $"Money is in {_currency}. The {Table} table has every total, and why a case failed.",
        };
    }

    private string? UnknownTotal() =>
        _chosen is null || _chosen == _compared || _compared is null
            ? null
            : $"sweep.compare names {Spelling.Quote(_chosen)}, which is not a total of this study, so {_compared} is charted. The totals are {string.Join(", ", _totals)}.";

    /// <summary>Each distinct note once, with the cases it holds for unless that is all.</summary>
    private IEnumerable<string> Notes(Func<CaseResult, string[]> of)
    {
        var done = _rows.FindAll(row => row.Result.Error is null);
        var notes = done.SelectMany(row => of(row.Result).Distinct(), (row, note) => (row.Case.Number, Note: note))
            .GroupBy(one => one.Note, one => one.Number)
            .ToList();
        foreach (var cases in notes.Take(MaxNotes))
        {
            var listed =
                string.Join(", ", cases.Take(MaxNotes))
                + (cases.Count() > MaxNotes ? $" and {cases.Count() - MaxNotes:N0} more" : "");
            yield return cases.Count() == done.Count
                ? cases.Key
                : $"{(cases.Count() == 1 ? "Case" : "Cases")} {listed}: {cases.Key}";
        }

        if (notes.Count > MaxNotes)
            yield return $"{notes.Count - MaxNotes:N0} more hold for some of the cases.";
    }
}

using System.Text.Json.Nodes;
using ClosedXML.Excel;
using StorageEval.Core.Finance;
using StorageEval.Data.Results;

namespace StorageEval.Reports.Workbook;

/// <summary>
/// Builds the finance workbook from a run's tables.
/// Its formulas repeat the appraisal, so a changed input flows through.
/// </summary>
internal static class FinanceWorkbook
{
    /// <summary>Does nothing unless the study's summary calls for a workbook.</summary>
    public static void Write(ResultFolder results, JsonObject summary, string currency)
    {
        if (summary["finance"] is not JsonObject finance || finance["workbook"] is null)
            return;
        results.Claim(FinanceNames.Workbook);
        var folder = results.PartialPath;
        var inputs = ReadByAsset(folder, FinanceNames.Inputs, row =>
            (row.Text("input"), row.Text("value").Length == 0 ? (double?)null : row.Number("value"))
        );
        var schedules = ReadByAsset(folder, FinanceNames.Schedule, row =>
            FinanceNames.ScheduleColumns.Select(row.Number).ToArray()
        );
        string[] assets = [.. schedules.Keys];
        string[] revenues =
        [
            .. finance["services"]!.AsArray().Select(service => FinanceNames.RevenueOf((string)service!)),
        ];

        using var workbook = new XLWorkbook { FullCalculationOnLoad = true };
        var overview = new SummarySheet(workbook.AddWorksheet("Summary"), inputs[""], currency);
        StatementSheet[] statements =
        [
            .. assets.Select(
                (asset, index) =>
                    new StatementSheet(
                        workbook.AddWorksheet(index == 0 ? "Statement" : $"Statement {index + 1}"),
                        asset
                    )
            ),
        ];
        var daily = new DailySheet(workbook.AddWorksheet("Daily revenue"), folder, revenues);
        foreach (var (asset, statement) in assets.Zip(statements))
            statement.Fill(
                inputs[asset],
                schedules[asset],
                [.. revenues.Select(line => (line, overview.EscalationOf(line)))],
                column => daily.SumOf(asset, column)
            );
        overview.Fill(statements, (int)finance["project_years"]!);
        overview.AddRates((double?)finance["irr"], (double?)finance["mirr"], (string?)finance["irr_note"]);
        DispatchSheet.Add(workbook, results, assets);

        // Results are stored too, for programs that do not calculate on opening.
        workbook.SaveAs(
            Path.Combine(folder, FinanceNames.Workbook),
            new SaveOptions { EvaluateFormulasBeforeSaving = true }
        );
    }

    /// <summary>A table's rows, gathered by asset in the order met.</summary>
    public static OrderedDictionary<string, List<T>> ReadByAsset<T>(
        string folder,
        string name,
        Func<ResultTableReader, T> read
    )
    {
        OrderedDictionary<string, List<T>> byAsset = [];
        using var table = ResultTableReader.Open(folder, name);
        while (table.Next())
        {
            byAsset.TryAdd(table.Text("asset"), []);
            byAsset[table.Text("asset")].Add(read(table));
        }

        return byAsset;
    }
}

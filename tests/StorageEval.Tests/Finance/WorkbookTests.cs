using System.Diagnostics;
using System.Text.Json.Nodes;
using ClosedXML.Excel;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Finance.FinanceCase;

namespace StorageEval.Tests.Finance;

public sealed class WorkbookTests : IDisposable
{
    private const string Assets = $"[{{name: \"=1+1\", {Battery}}}, {{name: \"'b*\", power_mw: 2, energy_mwh: 3}}]";

    private const string EveryTerm = """
        project_years: 12, power_cost_per_kw: 10, energy_cost_per_kwh: 30, fixed_cost: 5000, fixed_om_per_kw_year: 0.5, fixed_om_per_kwh_year: 0.2, variable_om_per_mwh: 1,
          calendar_life_years: 9, power_life_years: 7, cycle_life: 3000, revenue_fade_share: 0.7, residual_value: true, disposal_cost_per_kwh: 2, incentive_per_kwh: 3,
          service_escalation: {day_ahead: -0.01}, om_escalation: 0.01, replacement_escalation: -0.03, loan_years: 6,
        """;

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task Recalculated_by_LibreOffice_it_gives_the_summarys_figures_and_follows_changed_inputs()
    {
        var office = Environment
            .GetEnvironmentVariable("PATH")!
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "soffice"))
            .FirstOrDefault(File.Exists);
        Checkout.SkipUnless(office is not null, "LibreOffice's soffice is not on the PATH.");
        var first = await RunAsync("first", EveryTerm + " tax: {rate: 0.3, depreciation: macrs, bonus_share: 0.5}");
        var second = await RunAsync(
            "second",
            EveryTerm
                + """
                 discount_rate: 0.06, discount_rate_basis: real, inflation: 0.04, min_debt_coverage: 4, loan_rate: 0,
                  tax: {rate: 0.25, depreciation: macrs, bonus_share: 0.5, credit_share: 0.3, losses: offset}
                """
        );
        Resave("first", "same.xlsx", []);
        Resave(
            "first",
            "changed.xlsx",
            [
                ("discount_rate", 0.06),
                ("discount_rate_is_real", 1),
                ("inflation", 0.04),
                ("min_debt_coverage", 4),
                ("loan_rate", 0),
                ("tax_rate", 0.25),
                ("credit_share", 0.3),
                ("tax_losses_are_offset", 1),
            ]
        );

        await RecalculateAsync(office!, "first/finance.xlsx", "same.xlsx", "changed.xlsx");

        foreach (
            var (file, expected) in new[] { ("finance.xlsx", first), ("same.xlsx", first), ("changed.xlsx", second) }
        )
        {
            using var workbook = new XLWorkbook(_workspace.PathOf($"recalculated/{file}"));
            foreach (var (cell, measure) in new[] { ("B5", "npv"), ("B6", "irr"), ("B7", "mirr") })
                Assert.Equal(
                    1,
                    workbook.Worksheet("Summary").Cell(cell).CachedValue.GetNumber() / (double)expected[measure]!,
                    1e-7
                );
        }
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("parquet")]
    public async Task It_is_saved_with_the_summarys_figures_and_keeps_names_as_text(string format)
    {
        var finance = await RunAsync("run", EveryTerm + " upkeep: augment", $"result_format: {format}");

        using var workbook = new XLWorkbook(_workspace.PathOf("run/finance.xlsx"));
        var npv = workbook.Worksheet("Summary").Cell("B5");
        Assert.True(npv.HasFormula);
        Assert.Equal((double)finance["npv"]!, npv.CachedValue.GetNumber(), 1e-6);
        Assert.Equal((double)finance["irr"]!, npv.CellBelow().CachedValue.GetNumber(), 1e-9);
        Assert.Equal((double)finance["mirr"]!, npv.CellBelow(2).CachedValue.GetNumber(), 1e-9);
        Assert.Equal(
            ["'b*", "=1+1"],
            ((string[])["Statement", "Statement 2"]).Select(sheet => workbook.Worksheet(sheet).Cell("A1").GetText())
        );
        Assert.Equal(2 + (2 * 5 * 24), workbook.Worksheet("Dispatch").LastRowUsed()!.RowNumber());
        Assert.DoesNotContain(workbook.Worksheets.SelectMany(sheet => sheet.CellsUsed()), cell =>
            cell.CachedValue.IsError
        );
    }

    private async Task<JsonNode> RunAsync(string folder, string finance, string more = "")
    {
        _workspace.Write($"{folder}.yaml", Market(finance, Assets) + more);
        await Scenario
            .Load(_workspace.PathOf($"{folder}.yaml"), [])
            .RunAsync(_workspace.PathOf(folder), false, new Progress<double>(), TestContext.Current.CancellationToken);
        return _workspace.Summary(folder)["finance"]!;
    }

    /// <summary>Saves a copy without stored results, so that every figure read back is LibreOffice's own.</summary>
    private void Resave(string folder, string name, (string Term, double Value)[] changes)
    {
        using var workbook = new XLWorkbook(_workspace.PathOf($"{folder}/finance.xlsx"));
        foreach (var (term, value) in changes)
            workbook.Cell(term).Value = value;
        foreach (var cell in workbook.Worksheets.SelectMany(sheet => sheet.CellsUsed(cell => cell.HasFormula)).ToList())
        {
            var formula = cell.FormulaA1;
            cell.Clear(XLClearOptions.Contents).FormulaA1 = formula;
        }

        workbook.SaveAs(_workspace.PathOf(name));
    }

    private async Task RecalculateAsync(string office, params string[] files)
    {
        string[] arguments =
        [
            $"-env:UserInstallation={new Uri(_workspace.PathOf("profile"))}",
            "--headless",
            "--convert-to",
            "xlsx",
            "--outdir",
            "recalculated",
            .. files,
        ];
        using var process = Process.Start(
            new ProcessStartInfo(office, arguments)
            {
                WorkingDirectory = _workspace.Root,
                RedirectStandardOutput = true,
            }
        )!;
        await process.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        await process.WaitForExitAsync(TestContext.Current.CancellationToken);
        Assert.Equal(0, process.ExitCode);
    }
}

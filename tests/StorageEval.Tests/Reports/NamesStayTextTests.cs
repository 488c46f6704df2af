using ClosedXML.Excel;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Finance;

namespace StorageEval.Tests.Reports;

public sealed class NamesStayTextTests(Browser browser) : IClassFixture<Browser>
{
    private const string Markup = "</script><script>alert(1)</script>";
    private const string Formula = "=1+1";

    [Fact]
    public async Task In_the_tables_the_workbook_the_report_and_a_saved_figure()
    {
        using var workspace = new Workspace();
        var scenario = FinanceCase.Market(
            "power_cost_per_kw: 10, energy_cost_per_kwh: 30",
            $"[{{name: '{Markup}', {FinanceCase.Battery}}}, {{name: '{Formula}', power_mw: 2, energy_mwh: 3}}, {{name: NaN, power_mw: 1, energy_mwh: 1}}]"
        );
        var results = await Simulation
            .Parse(scenario.Replace("north", "'<b>north'") + "currency: <i>")
            .RunAsync(workspace.PathOf("out"), cancellationToken: TestContext.Current.CancellationToken);

        Assert.Equal([Markup, Formula, "NaN"], results.ReadTable("assets").Select(row => row.Text("asset")));
        Assert.All(results.Tables, table => Assert.DoesNotMatch("(?m)(^|,)\"?=", workspace.Read($"out/{table}.csv")));
        using var workbook = new XLWorkbook(workspace.PathOf("out/finance.xlsx"));
        var cells = workbook.Worksheets.SelectMany(sheet => sheet.CellsUsed()).ToList();
        Assert.All(new[] { Markup, Formula }, name =>
            Assert.Contains(cells, cell => !cell.HasFormula && cell.GetString() == name)
        );
        Assert.DoesNotContain(cells, cell => cell.HasFormula && cell.FormulaA1 == Formula[1..]);

        await using var page = await browser.OpenAsync(results.Folder);
        var labels = await page.EvaluateExpressionAsync<string[]>(
            "[...document.querySelectorAll('.chart text')].map(label => label.textContent)"
        );
        Assert.Contains(Markup, labels);
        Assert.Contains(Formula, labels);
        Assert.Contains("NaN", labels);
        Assert.Equal(
            0,
            await page.EvaluateExpressionAsync<int>("document.querySelectorAll('main script, main b, main i').length")
        );
        var figure = await page.EvaluateExpressionAsync<string>(
                """
                new Promise(resolve => {
                  HTMLAnchorElement.prototype.click = function () { fetch(this.href).then(file => file.text()).then(resolve); };
                  document.querySelector("button.save").click();
                })
                """
            )
            .WaitAsync(TimeSpan.FromSeconds(60), TestContext.Current.CancellationToken);
        Assert.Contains(Markup, System.Xml.Linq.XDocument.Parse(figure).Descendants().Select(element => element.Value));
    }
}

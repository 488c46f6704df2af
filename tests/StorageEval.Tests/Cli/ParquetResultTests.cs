using Parquet;
using StorageEval.Data.Results;

namespace StorageEval.Tests.Cli;

public class ParquetResultTests
{
    [Fact]
    public async Task Parquet_tables_replace_CSV_and_give_the_same_report()
    {
        using var workspace = Workspace.WithScenario(
            Workspace.Scenario.Replace("name: b1", "name: '007'").Replace("north", "=north")
        );
        await workspace.RunAsync("run small.yaml --out out");
        var report = workspace.Read("out/report.html");

        await workspace.RunAsync("run small.yaml --out out --overwrite --set result_format=parquet");
        File.Delete(workspace.PathOf("out/report.html"));
        await workspace.RunAsync("report out");

        Assert.Equal(report, workspace.Read("out/report.html"));
        Assert.DoesNotContain(workspace.List("out"), name => name.EndsWith(".csv", StringComparison.Ordinal));
        Assert.Equal(
            typeof(double),
            (await ParquetReader.ReadSchemaAsync(workspace.PathOf("out/assets.parquet")))
                .FindDataField("profit")
                .ClrType
        );
        using var assets = ResultTableReader.Open(workspace.PathOf("out"), "assets");
        Assert.True(assets.Next());
        Assert.Equal(("007", "=north", 40), (assets.Text("asset"), assets.Text("aggregator"), assets.Number("profit")));
    }
}

using StorageEval.Tests.Cli;
using StorageEval.Tests.Reports;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Runs;

/// <summary>Holds every study to the promise of one result, wherever it runs and however often it is interrupted.</summary>
public sealed class BundledScenarioTests(BundledRuns runs, Browser browser)
    : IClassFixture<BundledRuns>,
        IClassFixture<Browser>
{
    private static readonly string Folder = Path.Combine(Checkout.Root, "scenarios");

    public static TheoryData<string> Scenarios =>
        [
            .. Directory
                .GetDirectories(Folder)
                .SelectMany(study => Directory.GetFiles(study, "*.yaml"))
                .Select(path => Path.GetRelativePath(Folder, path))
                .Order(StringComparer.Ordinal),
        ];

    [Theory]
    [MemberData(nameof(Scenarios))]
    public async Task Two_silos_give_the_same_files_as_an_embedded_run_that_was_interrupted_and_resumed(string name)
    {
        using var workspace = new Workspace();
        var path = Path.Combine(Folder, name);
        await using (var silos = await TwoSilos.StartAsync())
            await silos.RunAsync(path, workspace.PathOf("two"), BundledRuns.FirstDays(path));

        SameResults.In(await runs.ResumedAsync(path), workspace.PathOf("two"));
    }

    [Theory]
    [MemberData(nameof(Scenarios))]
    public async Task Its_report_opens_from_disk_with_no_script_error_and_no_network_request(string name)
    {
        var folder = await runs.ResumedAsync(Path.Combine(Folder, name));
        await using var page = await browser.OpenAsync(folder);

        Assert.Equal(
            RunResults.Open(folder).Headline,
            await page.EvaluateExpressionAsync<string>("document.querySelector('h1').textContent")
        );
        Assert.NotEqual(
            0,
            await page.EvaluateExpressionAsync<int>("document.querySelectorAll('.chart .main-svg').length")
        );
    }

    [Fact]
    public async Task Charts_over_time_zoom_together_and_no_others_do()
    {
        await using var page = await browser.OpenAsync(
            await runs.ResumedAsync(Path.Combine(Folder, "market", "market.yaml"))
        );

        var zoomed = await page.EvaluateExpressionAsync<string[]>(
            """
            (async () => {
              const sections = [...document.querySelectorAll("section:has(.chart)")].map(one => ({ title: one.querySelector("h2").textContent, box: one.querySelector(".chart") }));
              const range = ["2025-01-02 06:00", "2025-01-02 18:00"];
              await Plotly.relayout(sections.find(one => one.title === "Fleet dispatch").box, { "xaxis.range": [...range] });
              return sections.filter(one => `${one.box.layout.xaxis.range}` === `${range}`).map(one => one.title);
            })()
            """
        );

        Assert.Equal(["Day-ahead prices", "Real-time prices", "Fleet dispatch", "State of charge"], zoomed);
    }
}

/// <summary>Interrupts a run when half of it is done.</summary>
internal sealed class Halfway(CancellationTokenSource interruption) : IProgress<double>
{
    public void Report(double value)
    {
        if (value >= 0.5)
            interruption.Cancel();
    }
}

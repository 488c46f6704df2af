using System.Globalization;
using System.Text.Json;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Runs;

namespace StorageEval.Tests.Library;

public sealed class SimulationTests : IDisposable
{
    private readonly Workspace _workspace = Workspace.WithScenario();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("csv")]
    [InlineData("parquet")]
    public async Task A_scenario_built_in_code_runs_twice_and_its_tables_read_back(string format)
    {
        var asset = new
        {
            name = "=b",
            power_mw = 1,
            energy_mwh = 1.5,
            initial_soc = 0,
            charge_efficiency = 1,
            discharge_efficiency = 1,
        };
        var json = JsonSerializer.Serialize(
            new
            {
                study = "market",
                timezone = "UTC",
                market = new { day_ahead = new { prices = "da.csv" } },
                aggregators = new[] { new { name = "north", assets = new[] { asset } } },
            }
        );
        var simulation = Simulation.Parse(json, _workspace.Root, new() { Overrides = { $"result_format={format}" } });
        await simulation.RunAsync(_workspace.PathOf("out"), cancellationToken: Cancellation);
        await Assert.ThrowsAsync<InvalidInputException>(() =>
            simulation.RunAsync(_workspace.PathOf("out"), cancellationToken: Cancellation)
        );
        var results = await simulation.RunAsync(
            _workspace.PathOf("out"),
            overwrite: true,
            cancellationToken: Cancellation
        );

        Assert.Equal(1.5 * (50 - 10), results.Totals["profit"], 9);
        Assert.Equal(["assets", "dispatch", "prices"], results.Tables.Order());
        Assert.Equal("=b", results.ReadTable("assets").Single().Text("asset"));
        var noon = RunResults.Open(_workspace.PathOf("out")).ReadTable("prices").ToList()[12];
        Assert.Equal(
            (new DateTimeOffset(2025, 1, 1, 12, 0, 0, TimeSpan.Zero), 50),
            (noon.Time("interval_start"), noon.Number("price"))
        );
        Assert.Throws<ArgumentException>(() => noon.Number("prise"));
        Assert.Throws<ArgumentException>(() => results.ReadTable("../da"));
    }

    [Fact]
    public void Bad_input_lists_every_problem()
    {
        var refusal = Assert.Throws<InvalidInputException>(() =>
            Simulation.Load(_workspace.PathOf("small.yaml"), new() { Overrides = { "sead=2", "timezone=Mars" } })
        );

        Assert.Equal(2, refusal.Problems.Count);
        Assert.Throws<InvalidInputException>(() => Simulation.Parse("just text"));
        Assert.Throws<InvalidInputException>(() => RunResults.Open(_workspace.Root));
    }

    [Fact]
    public async Task A_cancelled_run_leaves_nothing()
    {
        using var interruption = new CancellationTokenSource();
        var simulation = Simulation.Parse(
            Finance.FinanceCase.Market("power_cost_per_kw: 10, energy_cost_per_kwh: 30", lastDay: "2023-01-20")
        );

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            simulation.RunAsync(_workspace.PathOf("out"), false, new Halfway(interruption), interruption.Token)
        );
        Assert.Empty(_workspace.List("out"));
    }

    [Fact]
    public async Task The_callers_culture_changes_no_result_and_is_left_as_it_was()
    {
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (german.NumberFormat.NumberDecimalSeparator, german.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = german;
        var simulation = Simulation.Load(
            _workspace.PathOf("small.yaml"),
            new() { Overrides = { "aggregators.0.assets.0.energy_mwh=0.5" } }
        );
        var results = await simulation.RunAsync(_workspace.PathOf("out"), cancellationToken: Cancellation);

        Assert.EndsWith("20.00 USD.", results.Headline);
        Assert.Contains("energy_mwh: 0.5", _workspace.Read("out/scenario.yaml"));
        Assert.Same(german, CultureInfo.CurrentCulture);
    }
}

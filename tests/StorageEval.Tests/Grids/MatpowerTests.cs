using StorageEval.Core.Input;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Grids;

/// <summary>Bus 1 offers at 10 and bus 2 at 50, and bus 2 has 100 MW of load. Each MW over the line saves 40 of 5,000.</summary>
public sealed class MatpowerTests
{
    private const string OpenLine = "1 2 0 0.1 0 0 0 0 0 0 1 -360 360";
    private const string HalfTheLoad = "mpc.bus = [1 3 0 0 0; 2 1 50 0 0];";

    private const string Case = $"""
        function mpc = pair
        mpc.baseMVA = 100;
        mpc.bus = [1 3 0 0 0; 2 1 100 0 0];
        mpc.gen = [1 0 0 0 0 1 100 1 300 0; 2 0 0 0 0 1 100 1 200 0];
        mpc.gencost = [2 0 0 3 0 10 0; 2 0 0 3 0 50 0];
        mpc.branch = [{OpenLine}];

        """;

    [Theory]
    [InlineData("0 0 60", 2600)]
    [InlineData("Inf 0 60", 2600)]
    [InlineData("55 0 0", 2800)]
    [InlineData("55 0 Inf", 1000)]
    [InlineData("0 0 0", 1000)]
    public async Task After_an_outage_a_line_is_held_to_its_emergency_rating(string ratings, double cost)
    {
        var line = $"1 2 0 0.1 0 {ratings} 0 0 1 -360 360";

        var run = await RunAsync(Case.Replace(OpenLine, $"{line}; {line}"), "security: n-minus-one");

        Assert.Equal(cost, run.Total("production_cost"), 1e-6);
    }

    [Theory]
    [InlineData("2 1", "-Inf 30", 100)]
    [InlineData("1 2", "-30 +Inf", 100)]
    [InlineData("1 2", "-inf inf", 100)]
    [InlineData("1 2", "-30", 100)]
    [InlineData("1 2", "", 100)]
    [InlineData("1 2", "0 0", 100)]
    [InlineData("2 1", "0 Inf", 0)]
    [InlineData("1 2", "-Inf 1.8", 10 * Math.PI)]
    public async Task An_angle_limit_that_is_infinite_or_missing_is_none(string buses, string limits, double flowMw)
    {
        var run = await RunAsync(Case.Replace(OpenLine, $"{buses} 0 0.1 0 0 0 0 0 0 1 {limits}"));

        Assert.Equal(5000 - (40 * flowMw), run.Total("production_cost"), 1e-4);
    }

    [Fact]
    public async Task Units_and_DC_lines_may_have_infinite_limits()
    {
        var text = Case.Replace("300 0;", "Inf 0;")
            .Replace("0 10 0", "0.25 10 0")
            .Replace($"branch = [{OpenLine}", "dcline = [1 2 1 0 0 0 0 1 1 -Inf Inf 0 0 0 0 0 0");

        var run = await RunAsync(text);

        // The first unit's marginal cost reaches 50 at 80 MW.
        Assert.Equal(800 + 1600 + (20 * 50), run.Total("production_cost"), 1e-3);
    }

    [Theory]
    [InlineData(1000, 100)]
    [InlineData(15, 0)]
    public async Task A_dispatchable_load_counts_as_load_and_its_benefit_apart(double worthPerMwh, double takenMw)
    {
        var run = await RunAsync(WithDispatchableLoad(worthPerMwh, supplyMw: 300));

        var loadMw = 50 + takenMw;
        string[] totals =
        [
            "load_mwh",
            "production_cost",
            "load_payments",
            "dispatchable_load_benefit",
            "producer_surplus",
        ];
        TestGrid.AssertNear(
            [loadMw, 20 * loadMw, 20 * loadMw, worthPerMwh * takenMw, 0],
            [.. totals.Select(run.Total)]
        );
        TestGrid.AssertNear(
            [loadMw, loadMw],
            [.. run.Column("system", "load_mw"), .. run.Column("system", "generator_mw")]
        );
    }

    [Fact]
    public async Task Welfare_counts_the_dispatchable_load_that_storage_serves()
    {
        var run = await StudyRun.OfAsync(
            """
            study: market
            timezone: UTC
            market: {grid: pair.m}
            aggregators:
              - name: owner
                conduct: price-taker
                horizon_end: free
                assets: [{name: full, bus: 2, power_mw: 10, energy_mwh: 10, initial_soc: 1, discharge_efficiency: 1}]
            """,
            ("pair.m", WithDispatchableLoad(worthPerMwh: 1000, supplyMw: 100))
        );

        // The generator is at its limit either way, so the store's 10 MWh all go to the dispatchable load.
        Assert.Equal(60_000, run.Total("dispatchable_load_benefit"), 1e-3);
        Assert.Equal(10_000, run.Total("welfare_change") - run.Total("stored_energy_value"), 1e-3);
    }

    [Theory]
    [InlineData("mpc = scale_load(1.5, mpc);")]
    [InlineData($"if 0\n{HalfTheLoad}\nend")]
    [InlineData($"if false, {HalfTheLoad} end")]
    [InlineData($"return; {HalfTheLoad}")]
    [InlineData($"function mpc = other\n{HalfTheLoad}")]
    [InlineData("mpc.bus(2, 3) = 50;")]
    [InlineData("mpc.baseMVA = 100; mpc = ext2int(mpc);")]
    [InlineData("mpc.baseMVA = 100 * 2;")]
    [InlineData("mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 50 0] * 2;")]
    [InlineData("mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 50 0]';")]
    [InlineData("mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 50 0 + 7];")]
    [InlineData("mpc.gen = [mpc.gen; 2 0 0 0 0 1 100 1 200 0];")]
    [InlineData("mpc.dcline = zeros(0, 17);")]
    [InlineData("apply_my_changes")]
    public async Task A_case_that_computes_or_has_dead_code_is_refused(string ending)
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() => RunAsync(Case + ending));

        Assert.Contains("line 7: the case computes its data", refusal.Message);
    }

    [Theory]
    [InlineData($"%{{\n{HalfTheLoad}\n%}}")]
    [InlineData($"%{{\n%{{\nnested\n%}}\n{HalfTheLoad}\n%}}")]
    [InlineData($"% it's off: {HalfTheLoad}")]
    [InlineData($"# {HalfTheLoad}")]
    [InlineData("mpc.version = \"2\"; mpc.bus_name = {'St John''s ... 50%'; 'a]b'};")]
    [InlineData("return;\nend")]
    public async Task Comments_and_names_change_nothing(string ending)
    {
        var run = await RunAsync(Case + ending);

        Assert.Equal(1000, run.Total("production_cost"), 1e-6);
    }

    [Theory]
    [InlineData("mpc.branch", "%{\nmpc.branch", "line 6: a block comment opens here and is not closed")]
    [InlineData("0.1 0 0 0 0", "0.1 0 0 0 -60", "rating is negative")]
    [InlineData("0 0 1 -360", "Inf 0 1 -360", "found 'Inf' for the tap ratio")]
    [InlineData("-360 360", "Inf Inf", "angmin must be below 360")]
    [InlineData("-360 360", "NaN 30", "found 'NaN' for angmin")]
    public async Task What_has_no_meaning_is_refused(string right, string wrong, string message)
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() => RunAsync(Case.Replace(right, wrong)));

        Assert.Contains(message, refusal.Message);
    }

    /// <summary>Bus 1 offers at 20. Bus 2 has 50 MW of fixed load, and up to 100 MW more.</summary>
    private static string WithDispatchableLoad(double worthPerMwh, double supplyMw) =>
        $"""
            mpc.baseMVA = 100;
            {HalfTheLoad}
            mpc.gen = [1 0 0 0 0 1 100 1 {supplyMw} 0; 2 0 0 0 0 1 100 1 0 -100];
            mpc.gencost = [2 0 0 2 20 0; 2 0 0 2 {worthPerMwh} 0];
            mpc.branch = [{OpenLine}];
            """;

    private static Task<StudyRun> RunAsync(string text, string gridKeys = "") =>
        StudyRun.OfAsync(
            $"study: market\ntimezone: UTC\nmarket:\n  grid:\n    path: pair.m\n    {gridKeys}",
            ("pair.m", text)
        );
}

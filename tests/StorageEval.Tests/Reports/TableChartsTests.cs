using StorageEval.Core.Results;
using StorageEval.Reports;
using StorageEval.Tests.Cli;

namespace StorageEval.Tests.Reports;

public sealed class TableChartsTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void Stored_energy_is_drawn_where_its_interval_ends_by_the_local_clock()
    {
        var chart = Chart(
            ChartKind.Levels,
            "2025-03-09T00:00:00-06:00,1",
            "2025-03-09T01:00:00-06:00,2",
            "2025-03-09T03:00:00-05:00,3"
        );

        Assert.Equal(["2025-03-09 01:00", "2025-03-09 03:00", "2025-03-09 04:00"], chart.X);
        Assert.Equal([1, 2, 3], chart.Traces[0].Y);
    }

    [Fact]
    public void An_averaged_level_still_lies_on_a_steady_rise()
    {
        // The level is the number of minutes gone by.
        var bins = new TimeBins(1);
        for (var step = 0; step < 4 * 2400; step++)
            bins.Add(DateTimeOffset.UnixEpoch.AddMinutes(15 * step), 15 * (step + 1));

        Assert.Equal(bins.Means(0), bins.Ends.Select(end => (end - DateTimeOffset.UnixEpoch).TotalMinutes));
        Assert.Contains("each hour", bins.Averaging);
    }

    [Fact]
    public void A_histogram_of_equal_values_has_its_bar_at_that_value()
    {
        var trace = Chart(ChartKind.Histogram, "a,7.25", "b,7.25").Traces[0];

        Assert.Equal((7.25, 2), trace.X!.Cast<double>().Zip(trace.Y).Single(bar => bar.Second > 0));
    }

    [Fact]
    public void A_name_that_reads_as_a_number_is_shown_as_it_was_given()
    {
        _workspace.Write("table.csv", "month,asset,revenue\n2025,57123,57123");

        var table = Html.Table(
            _workspace.Root,
            new ChartSpec(ChartKind.Table, "", "table", "month", [new("asset", "Asset"), new("revenue", "Revenue")])
        );

        Assert.Contains("<td>2025</td><td>57123</td><td class=\"number\">57,123</td>", table);
    }

    private Chart Chart(ChartKind kind, params string[] rows)
    {
        _workspace.Write("table.csv", string.Join('\n', ["x,y", .. rows]));
        return TableCharts.Read(_workspace.Root, new ChartSpec(kind, "", "table", "x", [new("y", "Y")]));
    }
}

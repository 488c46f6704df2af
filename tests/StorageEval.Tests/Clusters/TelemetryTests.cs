using StorageEval.Tests.Cli;
using StorageEval.Tests.Clusters.Processes;

namespace StorageEval.Tests.Clusters;

public sealed class TelemetryTests
{
    [Fact]
    public async Task Traces_and_metrics_arrive_by_otlp()
    {
        using var receiver = new OtlpReceiver();
        using var workspace = new Workspace();
        LongScenarios.CopyPrices(workspace.Root);
        workspace.Write(
            "market.yaml",
            LongScenarios.Market(assets: 3, days: 4).Replace("price-taker", "competitive", StringComparison.Ordinal)
        );
        using var command = new ChildProcess(
            ChildProcess.Command("run", "market.yaml"),
            workspace.Root,
            ("OTEL_EXPORTER_OTLP_ENDPOINT", receiver.Endpoint),
            ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf")
        );
        await command.EndsAsync();

        var spans = receiver.Spans;
        var names = spans.ToDictionary(span => span.Id, span => span.Name);
        var links = spans
            .Select(span => $"{(span.Parent is { IsEmpty: false } parent ? names[parent] : "")}>{span.Name}")
            .ToList();
        Assert.Equal(
            [">run", "auction>round", "day>auction", "run>day"],
            links.Distinct().Order(StringComparer.Ordinal)
        );
        Assert.Equal(4, links.Count(link => link == "run>day"));
        Assert.Equal(
            ["storageeval.asset_days", "storageeval.gap", "storageeval.solver.time", "storageeval.solves"],
            receiver.MetricNames
        );
        Assert.Equal(3 * 4, receiver.Count("storageeval.asset_days"));
    }

    [Fact]
    public async Task A_signals_own_variables_take_the_place_of_the_general_ones()
    {
        using var receiver = new OtlpReceiver();
        using var workspace = Workspace.WithScenario();
        using var command = new ChildProcess(
            ChildProcess.Command("run", "small.yaml"),
            workspace.Root,
            ("OTEL_EXPORTER_OTLP_METRICS_ENDPOINT", $"{receiver.Endpoint}/gauges"),
            ("OTEL_EXPORTER_OTLP_PROTOCOL", "grpc"),
            ("OTEL_EXPORTER_OTLP_HEADERS", "team=everyone"),
            ("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", $"{receiver.Endpoint}/own/path"),
            ("OTEL_EXPORTER_OTLP_TRACES_PROTOCOL", "http/protobuf"),
            ("OTEL_EXPORTER_OTLP_TRACES_HEADERS", "team=tracers"),
            ("OTEL_EXPORTER_OTLP_METRICS_PROTOCOL", "http/protobuf")
        );
        await command.EndsAsync();

        Assert.Equal(["/gauges everyone", "/own/path tracers"], receiver.Callers);
    }
}

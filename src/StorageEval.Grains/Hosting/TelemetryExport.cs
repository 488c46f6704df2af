using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using StorageEval.Core;
using StorageEval.Core.Input;

namespace StorageEval.Grains;

/// <summary>Sends traces and metrics by OTLP. The standard OTEL_ variables configure it, and it is off without an endpoint.</summary>
internal sealed class TelemetryExport : IDisposable
{
    private const string EndpointVariable = "OTEL_EXPORTER_OTLP_ENDPOINT";

    private readonly TracerProvider _traces;
    private readonly MeterProvider _metrics;

    private TelemetryExport(string service)
    {
        var resource = ResourceBuilder
            .CreateEmpty()
            .AddService(service)
            .AddTelemetrySdk()
            .AddEnvironmentVariableDetector();
        _traces = Sdk.CreateTracerProviderBuilder()
            .SetResourceBuilder(resource)
            .AddSource(Telemetry.Name)
            .AddOtlpExporter()
            .Build();
        _metrics = Sdk.CreateMeterProviderBuilder()
            .SetResourceBuilder(resource)
            .AddMeter(Telemetry.Name)
            .AddOtlpExporter()
            .Build();
    }

    public static bool IsOn => !string.IsNullOrWhiteSpace(Environment.GetEnvironmentVariable(EndpointVariable));

    public static TelemetryExport? StartIfOn(string service)
    {
        if (!IsOn)
            return null;

        // The exporter would fall back on its default address without a word.
        return
            Uri.TryCreate(Environment.GetEnvironmentVariable(EndpointVariable), UriKind.Absolute, out var endpoint)
            && endpoint.Scheme is "http" or "https"
            ? new TelemetryExport(service)
            : throw new InputException(
                new Place(EndpointVariable),
                "this is not a web address; expected one such as http://localhost:4317."
            );
    }

    /// <summary>Sends what is left.</summary>
    public void Dispose()
    {
        _traces.Dispose();
        _metrics.Dispose();
    }
}

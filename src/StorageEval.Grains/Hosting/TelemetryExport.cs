using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using StorageEval.Core;

namespace StorageEval.Grains;

/// <summary>Sends traces and metrics by OTLP, each only if the standard OTEL_ variables give it an endpoint.</summary>
internal sealed class TelemetryExport : IDisposable
{
    private readonly TracerProvider? _traces;
    private readonly MeterProvider? _metrics;

    private TelemetryExport(string service)
    {
        var resource = ResourceBuilder
            .CreateEmpty()
            .AddService(service)
            .AddTelemetrySdk()
            .AddEnvironmentVariableDetector();
        if (OtlpSignal.Traces.IsOn)
        {
            _traces = Sdk.CreateTracerProviderBuilder()
                .ConfigureServices(OtlpSignal.Traces.AddVariables)
                .SetResourceBuilder(resource)
                .AddSource(Telemetry.Name)
                .AddOtlpExporter(OtlpSignal.Traces.SetOwnEndpoint)
                .Build();
        }

        if (OtlpSignal.Metrics.IsOn)
        {
            _metrics = Sdk.CreateMeterProviderBuilder()
                .ConfigureServices(OtlpSignal.Metrics.AddVariables)
                .SetResourceBuilder(resource)
                .AddMeter(Telemetry.Name)
                .AddOtlpExporter(OtlpSignal.Metrics.SetOwnEndpoint)
                .Build();
        }
    }

    public static bool IsOn => OtlpSignal.Traces.IsOn || OtlpSignal.Metrics.IsOn;

    public static TelemetryExport? StartIfOn(string service)
    {
        OtlpSignal.Traces.CheckEndpoint();
        OtlpSignal.Metrics.CheckEndpoint();
        return IsOn ? new TelemetryExport(service) : null;
    }

    /// <summary>Sends what is left.</summary>
    public void Dispose()
    {
        _traces?.Dispose();
        _metrics?.Dispose();
    }
}

using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Exporter;
using StorageEval.Core.Input;

namespace StorageEval.Grains;

/// <summary>
/// The variables of one kind of telemetry. An exporter that is added for one signal reads only the general variables,
/// such as OTEL_EXPORTER_OTLP_HEADERS, so this puts the signal's own in their place.
/// </summary>
/// <param name="name">As the variables spell it.</param>
internal sealed class OtlpSignal(string name)
{
    private const string GeneralPrefix = "OTEL_EXPORTER_OTLP_";
    private const string Endpoint = "ENDPOINT";

    private readonly string _ownPrefix = $"{GeneralPrefix}{name}_";

    public static OtlpSignal Traces { get; } = new("TRACES");

    public static OtlpSignal Metrics { get; } = new("METRICS");

    public bool IsOn
    {
        get
        {
            var isTurnedOff = string.Equals(Read($"OTEL_{name}_EXPORTER"), "none", StringComparison.OrdinalIgnoreCase);
            return Read(EndpointVariable) is not null && !isTurnedOff;
        }
    }

    private string EndpointVariable =>
        Read(_ownPrefix + Endpoint) is null ? GeneralPrefix + Endpoint : _ownPrefix + Endpoint;

    /// <summary>The exporter would fall back on its default address without a word.</summary>
    public void CheckEndpoint()
    {
        var isWebAddress =
            Uri.TryCreate(Read(EndpointVariable), UriKind.Absolute, out var endpoint)
            && endpoint.Scheme is "http" or "https";
        if (IsOn && !isWebAddress)
        {
            throw new InputException(
                new Place(EndpointVariable),
                "this is not a web address; expected one such as http://localhost:4317."
            );
        }
    }

    public void AddVariables(IServiceCollection services)
    {
        var own = Environment
            .GetEnvironmentVariables()
            .Keys.Cast<string>()
            .Where(variable => variable.StartsWith(_ownPrefix, StringComparison.Ordinal) && Read(variable) is not null)
            .ToDictionary(variable => GeneralPrefix + variable[_ownPrefix.Length..], Read);
        var variables = new ConfigurationBuilder().AddEnvironmentVariables().AddInMemoryCollection(own).Build();
        services.AddSingleton<IConfiguration>(variables);
    }

    /// <summary>
    /// A signal's own endpoint is used as it is, where the general one gains a path such as /v1/traces.
    /// </summary>
    public void SetOwnEndpoint(OtlpExporterOptions options)
    {
        if (Read(_ownPrefix + Endpoint) is { } own)
            options.Endpoint = new Uri(own);
    }

    /// <summary>An empty variable counts as not set.</summary>
    private static string? Read(string variable)
    {
        var value = Environment.GetEnvironmentVariable(variable);
        return string.IsNullOrWhiteSpace(value) ? null : value.Trim();
    }
}

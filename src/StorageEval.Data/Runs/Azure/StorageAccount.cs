using Azure.Core;
using Azure.Core.Pipeline;
using StorageEval.Core.Input;

namespace StorageEval.Data.Runs;

/// <summary>
/// An Azure Storage account and the way into it. It is no record, so that printing it shows no secret.
/// </summary>
/// <param name="connection">A connection string.</param>
/// <param name="identity">Signs in to Microsoft Entra ID. Null where the connection string holds a secret.</param>
internal sealed class StorageAccount(string connection, TokenCredential? identity = null)
{
    public const string Option = "--cluster";

    public string Connection => connection;

    public TokenCredential? Identity => identity;

    /// <summary>How long a request may take to be sent and answered, and how long a download may stand still.</summary>
    public TimeSpan RequestTimeout { get; init; } = TimeSpan.FromSeconds(100);

    /// <summary>Carries the requests. Null for the network.</summary>
    public HttpPipelineTransport? Transport { get; init; }

    /// <param name="options">Those of a client of one of the account's services.</param>
    /// <param name="patience">For how long a failed request is sent again.</param>
    public T Configure<T>(T options, TimeSpan patience)
        where T : ClientOptions
    {
        options.RetryPolicy = new PatientRetryPolicy(patience);
        options.Retry.NetworkTimeout = RequestTimeout;
        if (Transport is not null)
            options.Transport = Transport;
        return options;
    }

    /// <summary>Where an <see cref="Identity"/> reaches a service of the account.</summary>
    /// <param name="service"><c>Blob</c> or <c>Table</c>.</param>
    public Uri EndpointOf(string service)
    {
        var settings = Settings();
        if (settings.ContainsKey("AccountKey") || settings.ContainsKey("SharedAccessSignature"))
            throw Refusal($"with {EntraIdentity.Option}, leave out AccountKey and SharedAccessSignature.");

        if (!settings.TryGetValue($"{service}Endpoint", out var address))
        {
            if (!settings.TryGetValue("AccountName", out var name))
                throw Refusal($"with {EntraIdentity.Option}, give AccountName=NAME or {service}Endpoint=ADDRESS.");
            var suffix = settings.GetValueOrDefault("EndpointSuffix", "core.windows.net");
            address = $"https://{name}.{service.ToLowerInvariant()}.{suffix}";
        }

        var isSecure = Uri.TryCreate(address, UriKind.Absolute, out var endpoint) && endpoint.Scheme == "https";
        return isSecure
            ? endpoint!
            : throw Refusal($"with {EntraIdentity.Option}, the {service} endpoint must be an https address.");
    }

    private static InputException Refusal(string message) => new(new Place(Option), message);

    private Dictionary<string, string> Settings()
    {
        var settings = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var setting in connection.Split(';'))
        {
            if (setting.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value])
                settings[key] = value;
        }

        return settings;
    }
}

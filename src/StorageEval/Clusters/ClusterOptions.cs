using System.CommandLine;
using System.Text.RegularExpressions;
using StorageEval.Core.Input;
using StorageEval.Data.Runs;
using StorageEval.Grains;

namespace StorageEval.Clusters;

/// <summary>
/// The options by which both the command and the silo reach a cluster. Each has an environment variable.
/// </summary>
internal sealed partial class ClusterOptions
{
    private readonly Option<string> _connection = Create(
        StorageAccount.Option,
        "CONNECTION",
        "The cluster's Azure Storage connection string."
    );
    private readonly Option<string> _identity = Create(
        EntraIdentity.Option,
        "KIND",
        $"Sign in to the account with Microsoft Entra ID in place of a key: {EntraIdentity.Choices}."
    );
    private readonly Option<string> _certificate = Create(
        MutualTls.CertificateOption,
        "FILE",
        "For mutual TLS: a PEM file with this end's certificate and private key."
    );
    private readonly Option<string> _authority = Create(
        MutualTls.AuthorityOption,
        "FILE",
        "For mutual TLS: a PEM file with the certificate of the cluster's authority."
    );

    public ClusterOptions(Command command)
    {
        foreach (var option in new[] { _connection, _identity, _certificate, _authority })
            command.Add(option);
    }

    /// <summary>
    /// Hides the keys of any connection string that a message quotes, as when one was typed in the wrong place.
    /// </summary>
    public static string WithoutSecrets(string message) => Secret().Replace(message, "$1=(hidden)");

    /// <summary>Null if no cluster is named.</summary>
    public ClusterAccess? Find(ParseResult given)
    {
        if (ValueOf(_connection, given) is { } connection)
        {
            var identity = ValueOf(_identity, given) is { } kind ? EntraIdentity.Named(kind) : null;
            var tls = MutualTls.Load(ValueOf(_certificate, given), ValueOf(_authority, given));
            return new ClusterAccess(new StorageAccount(connection, identity), tls);
        }

        var unused = Array.Find([_identity, _certificate, _authority], option => given.GetValue(option) is not null);
        return unused is null
            ? null
            : throw new InputException(new Place(unused.Name), $"this applies only with {_connection.Name}.");
    }

    public ClusterAccess Require(ParseResult given) =>
        Find(given)
        ?? throw new InputException(
            new Place(_connection.Name),
            $"name the cluster with this option or with {VariableOf(_connection.Name)}."
        );

    private static Option<string> Create(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = $"{description} Default: {VariableOf(name)}." };

    private static string VariableOf(string option) => $"STORAGEEVAL_{option[2..].ToUpperInvariant()}";

    private static string? ValueOf(Option<string> option, ParseResult given) =>
        given.GetValue(option) switch
        {
            null => Environment.GetEnvironmentVariable(VariableOf(option.Name)) is { Length: > 0 } value ? value : null,
            var value when string.IsNullOrWhiteSpace(value) => throw new InputException(
                new Place(option.Name),
                "found an empty argument."
            ),
            var value => value,
        };

    [GeneratedRegex(@"(AccountKey|SharedAccessSignature|\bsig)=[^;'""\s]+", RegexOptions.IgnoreCase)]
    private static partial Regex Secret();
}

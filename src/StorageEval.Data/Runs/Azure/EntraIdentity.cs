using Azure.Core;
using Azure.Identity;
using StorageEval.Core.Input;

namespace StorageEval.Data.Runs;

/// <summary>The ways to sign in to Microsoft Entra ID. The user names one, and no other is ever tried.</summary>
internal static class EntraIdentity
{
    public const string Option = "--identity";
    public const string Choices = "managed, workload, environment or azure-cli";

    public static TokenCredential Named(string choice) =>
        choice switch
        {
            "managed" => new ManagedIdentityCredential(ManagedIdentity()),
            "workload" => new WorkloadIdentityCredential(),
            "environment" => new EnvironmentCredential(),
            "azure-cli" => new AzureCliCredential(),
            _ => throw new InputException(new Place(Option), $"found {Spelling.Quote(choice)}; expected {Choices}."),
        };

    private static ManagedIdentityId ManagedIdentity() =>
        Environment.GetEnvironmentVariable("AZURE_CLIENT_ID") is { Length: > 0 } clientId
            ? ManagedIdentityId.FromUserAssignedClientId(clientId)
            : ManagedIdentityId.SystemAssigned;
}

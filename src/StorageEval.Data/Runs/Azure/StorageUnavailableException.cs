using System.Net.Sockets;
using Azure;
using Azure.Identity;

namespace StorageEval.Data.Runs;

/// <summary>The storage account cannot be used just now. The message holds no secret.</summary>
internal sealed class StorageUnavailableException(string message) : IOException(message)
{
    /// <summary>Says why a request that was not cancelled has failed. Null if the fault is not the account's.</summary>
    public static StorageUnavailableException? From(Exception fault, Uri endpoint, StorageAccount account)
    {
        var lastTry = fault is AggregateException tries ? tries.InnerExceptions[^1] : fault;
        var cause = lastTry switch
        {
            AuthenticationFailedException =>
                $"cannot be used, since {EntraIdentity.Option} gave no token: {lastTry.Message.Split('\n')[0].Trim()}",
            RequestFailedException { Status: > 0 } answer => Answered(answer, account),
            OperationCanceledException =>
                $"did not finish a request within {account.RequestTimeout.TotalSeconds:0.#} s. "
                    + "The link to it is too slow, or the account has stalled.",
            RequestFailedException or HttpIOException or IOException { InnerException: SocketException } => NotReached(
                lastTry
            ),
            _ => null,
        };
        return cause is null ? null : new($"The storage account at {endpoint.Authority} {cause}");
    }

    // The service's own text can quote the signed request, so only its code is passed on.
    private static string Answered(RequestFailedException answer, StorageAccount account)
    {
        var advice = (answer.Status, answer.ErrorCode) switch
        {
            (_, "ContainerBeingDeleted" or "TableBeingDeleted") => "Azure is still deleting it; wait a minute.",
            (_, "ContainerNotFound") => "The container was deleted; starting a silo or a run makes it again.",
            (_, "KeyBasedAuthenticationNotPermitted") => $"It takes no keys; sign in with {EntraIdentity.Option}.",
            (_, "AuthorizationFailure") => "Its firewall may not admit this machine.",
            (401 or 403, _) when account.Identity is not null =>
                "The identity needs the roles Storage Blob Data Contributor and Storage Table Data Contributor.",
            (401 or 403, _) => "Check the key or signature in the connection string, and this machine's clock.",
            (429 or >= 500, _) => "It is busy or out of order.",
            _ => "",
        };
        return $"answered {answer.Status} {answer.ErrorCode}. {advice}".TrimEnd();
    }

    private static string NotReached(Exception fault) =>
        (fault.InnerException as HttpRequestException)?.HttpRequestError switch
        {
            HttpRequestError.NameResolutionError => "has no address. Check its name in the connection string.",
            HttpRequestError.SecureConnectionError => "gave no secure connection. Check its certificate and any proxy.",
            HttpRequestError.ConnectionError =>
                "does not answer. Check the connection string, and that the account is running.",
            _ => "was cut off during a request. Check the link to it.",
        };
}

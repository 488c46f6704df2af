using System.Net;
using System.Security.Cryptography;
using Azure.Core;
using Azure.Identity;
using StorageEval.Clusters;
using StorageEval.Core.Input;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Tests.Cli;

namespace StorageEval.Tests.Clusters;

/// <summary>The storage account as it really is. No request here leaves the process.</summary>
public sealed class AzureTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_link_too_slow_for_one_request_carries_large_blobs_in_blocks()
    {
        // This link times out if more than 2 MB are on their way at once.
        using var service = new FakeBlobService();
        long bytesOnLink = 0;
        service.Intercept = async (request, cancellation) =>
        {
            var bytes = request.Content?.Headers.ContentLength ?? 0;
            var isOverloaded = Interlocked.Add(ref bytesOnLink, bytes) > 2_100_000;
            await Task.Delay(10, cancellation);
            Interlocked.Add(ref bytesOnLink, -bytes);
            return isOverloaded ? throw new TaskCanceledException() : null;
        };
        var content = RandomNumberGenerator.GetBytes(5_000_001);
        var blobs = service.Blobs();

        await Task.WhenAll(
            blobs.WriteAsync("input", content, Cancellation),
            blobs.WriteAsync("another input", content, Cancellation),
            blobs.TryReplaceAsync("result", new MemoryStream(content), [], null, Cancellation)
        );

        Assert.Equal(content, await blobs.ReadAsync("input", Cancellation));
        Assert.Equal(content, await blobs.ReadAsync("result", Cancellation));
    }

    [Fact]
    public async Task A_request_that_times_out_blames_the_link()
    {
        using var service = new FakeBlobService();
        service.Intercept = async (_, cancellation) =>
        {
            await Task.Delay(Timeout.Infinite, cancellation);
            return null;
        };
        var blobs = new AzureBlobs(service.Account(requestTimeoutSeconds: 0.1), patience: TimeSpan.Zero);

        var message = await FailureAsync(() => blobs.WriteAsync("input", [1], Cancellation));

        Assert.Contains("did not finish a request within 0.1 s. The link to it is too slow", message);
    }

    [Theory]
    [InlineData(HttpStatusCode.Forbidden, "AuthenticationFailed", "Check the key")]
    [InlineData(HttpStatusCode.Forbidden, "KeyBasedAuthenticationNotPermitted", "sign in with --identity")]
    [InlineData(HttpStatusCode.Conflict, "ContainerBeingDeleted", "still deleting")]
    [InlineData(HttpStatusCode.ServiceUnavailable, "ServerBusy", "busy")]
    public async Task A_refusal_is_reported_with_its_own_cause(HttpStatusCode status, string code, string advice)
    {
        using var service = new FakeBlobService();
        service.Intercept = (_, _) => Task.FromResult<HttpResponseMessage?>(FakeBlobService.Error(status, code));

        var message = await FailureAsync(() => service.Blobs().CreateAsync(Cancellation));

        Assert.Contains($"answered {(int)status} {code}", message);
        Assert.Contains(advice, message);
    }

    [Theory]
    [InlineData(HttpRequestError.NameResolutionError, "has no address")]
    [InlineData(HttpRequestError.ConnectionError, "does not answer")]
    [InlineData(HttpRequestError.ResponseEnded, "was cut off")]
    public async Task A_broken_link_is_reported_with_its_own_cause(HttpRequestError error, string cause)
    {
        using var service = new FakeBlobService();
        service.Intercept = (_, _) => throw new HttpRequestException(error);

        Assert.Contains(cause, await FailureAsync(() => service.Blobs().ReadAsync("status", Cancellation)));
    }

    [Fact]
    public async Task With_a_hierarchical_namespace_directories_are_not_entries_and_go_with_their_run()
    {
        using var service = new FakeBlobService { HasHierarchicalNamespace = true };
        var store = new ClusterStore(service.Blobs());
        await store.Of("one").At("work/states").WriteAsync("1", new byte[1], Cancellation);
        await store.Of("one-more").WriteAsync("submission", new byte[1], Cancellation);

        Assert.Equal(["work/states/1"], await store.Of("one").ListAsync(Cancellation));
        await store.DeleteAsync("one", Cancellation);

        Assert.Equal(["runs", "runs/one-more", "runs/one-more/submission"], service.Names);
    }

    [Fact]
    public async Task A_blob_whose_snapshots_were_restored_from_soft_delete_can_be_deleted()
    {
        using var service = new FakeBlobService { Snapshotted = { "status" } };
        await service.Blobs().WriteAsync("status", [1], Cancellation);

        await service.Blobs().DeleteAsync("status", Cancellation);

        Assert.Empty(service.Names);
    }

    [Fact]
    public async Task An_identity_signs_requests_for_blobs_and_for_the_list_of_silos()
    {
        using var service = new FakeBlobService();
        List<string?> signatures = [];
        service.Intercept = (request, _) =>
        {
            signatures.Add(request.Headers.Authorization?.ToString());
            var refusal = FakeBlobService.Error(HttpStatusCode.Forbidden, "AuthorizationPermissionMismatch");
            return Task.FromResult<HttpResponseMessage?>(refusal);
        };
        var account = service.Account(new FakeCredential(() => "made-up"));

        var ofBlobs = await FailureAsync(() => new AzureBlobs(account, TimeSpan.Zero).CreateAsync(Cancellation));
        var ofTable = await FailureAsync(() => new ClusterAccess(account, tls: null).GatewaysAsync(Cancellation));

        Assert.Equal(["Bearer made-up", "Bearer made-up"], signatures);
        Assert.Contains("Storage Blob Data Contributor", ofBlobs);
        Assert.Contains("Storage Table Data Contributor", ofTable);
    }

    [Fact]
    public async Task An_identity_that_gives_no_token_says_why()
    {
        using var service = new FakeBlobService();
        var account = service.Account(new FakeCredential(() => throw new CredentialUnavailableException("Log in.")));

        var message = await FailureAsync(() => new AzureBlobs(account, TimeSpan.Zero).CreateAsync(Cancellation));

        Assert.EndsWith("--identity gave no token: Log in.", message);
    }

    [Fact]
    public void An_identity_goes_with_an_account_name_and_neither_with_a_key_nor_with_plain_http()
    {
        // This only works out addresses.
        Assert.Equal("https://mine.blob.core.windows.net/", Endpoint("AccountName=mine"));
        Assert.Equal("https://mine.blob.example/", Endpoint("accountname=mine; EndpointSuffix=example"));
        Assert.Throws<InputException>(() => Endpoint("AccountName=mine;AccountKey=c2VjcmV0"));
        Assert.Throws<InputException>(() => Endpoint("BlobEndpoint=http://127.0.0.1/mine"));

        static string Endpoint(string connection) =>
            new StorageAccount(connection, new FakeCredential(() => "")).EndpointOf("Blob").ToString();
    }

    [Theory]
    [InlineData("runs list --cluster AccountName=mine;BlobEndpoint=https://127.0.0.1:1/mine", "with --identity")]
    [InlineData(
        "runs list --cluster AccountName=mine;BlobEndpoint=https://127.0.0.1:1/mine --identity default",
        "expected managed, workload"
    )]
    public async Task No_identity_is_ever_looked_for(string arguments, string refusal)
    {
        using var workspace = new Workspace();

        Assert.Contains(refusal, await workspace.RunAsync(arguments, exitCode: 2));
    }

    private static async Task<string> FailureAsync(Func<Task> request) =>
        (await Assert.ThrowsAsync<StorageUnavailableException>(request)).Message;

    private sealed class FakeCredential(Func<string> token) : TokenCredential
    {
        public override AccessToken GetToken(TokenRequestContext requestContext, CancellationToken cancellationToken) =>
            new(token(), DateTimeOffset.UtcNow.AddHours(1));

        public override ValueTask<AccessToken> GetTokenAsync(
            TokenRequestContext requestContext,
            CancellationToken cancellationToken
        ) => new(GetToken(requestContext, cancellationToken));
    }
}

using System.Net;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using StorageEval.Core.Input;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Clusters;

[Collection(typeof(RealProcesses))]
public sealed partial class SecurityTests(Testbed testbed)
{
    [Fact]
    public async Task With_the_certificates_of_the_manual_only_a_client_that_has_one_is_let_in()
    {
        using var cluster = await TestCluster.OnAsync(testbed);
        var workspace = cluster.Workspace;
        await MakeCertificatesAsync(workspace.Root);
        await MakeCertificatesAsync(Directory.CreateDirectory(workspace.PathOf("other")).FullName);
        workspace.Write("both.pem", workspace.Read("authority.pem") + workspace.Read("other/authority.pem"));
        string[] tls =
        [
            "--certificate",
            workspace.PathOf("silo.pem"),
            "--authority",
            workspace.PathOf("authority.pem"),
        ];
        var silos = await Task.WhenAll(cluster.AddSiloAsync(tls), cluster.AddSiloAsync(tls));

        var refusals = await Task.WhenAll(
            cluster.RunAsync("run small.yaml --detach", exitCode: 1),
            cluster.RunAsync("run small.yaml --detach --certificate other/client.pem --authority both.pem", exitCode: 1)
        );
        await cluster.RunAsync("run small.yaml --out out --certificate client.pem --authority authority.pem");

        Assert.All(refusals, refusal => Assert.Contains("No silo accepted the connection", refusal));
        Assert.Single(await cluster.Client.ListAsync(TestContext.Current.CancellationToken));
        Assert.Equal(40, workspace.Profit("out"), 1e-9);
        Assert.Equal(2, (int)(await silos[0].HealthAsync())["silos"]!);
        Assert.DoesNotContain(
            testbed.Azurite.Key,
            string.Concat([
                cluster.Logs,
                .. refusals,
                .. workspace.List("out").Select(name => workspace.Read($"out/{name}")),
            ])
        );
        Assert.Contains(
            "did not sign",
            Assert
                .Throws<InputException>(() =>
                    MutualTls.Load(workspace.PathOf("client.pem"), workspace.PathOf("other/authority.pem"))
                )
                .Message
        );
    }

    [Fact]
    public void Beyond_loopback_a_silo_needs_certificates_or_a_trusted_network()
    {
        // This only judges addresses, and opens no socket.
        var (plain, outside) = (new ClusterAccess(new StorageAccount(""), tls: null), IPAddress.Parse("192.0.2.1"));

        plain.CheckListeningAddress(IPAddress.Loopback, trustsNetwork: false);
        plain.CheckListeningAddress(outside, trustsNetwork: true);
        Assert.Contains(
            "needs mutual TLS",
            Assert.Throws<InputException>(() => plain.CheckListeningAddress(outside, trustsNetwork: false)).Message
        );
        Assert.Throws<InputException>(() => plain.CheckListeningAddress(IPAddress.Any, trustsNetwork: true));
    }

    [Theory]
    [InlineData("run small.yaml --cluster AccountKey=s3cret;nonsense")]
    [InlineData("run small.yaml AccountName=a;AccountKey=s3cret")]
    public async Task A_mistyped_connection_string_is_not_repeated(string arguments)
    {
        using var workspace = Workspace.WithScenario();

        Assert.DoesNotContain("s3cret", await workspace.RunAsync(arguments, exitCode: 2));
    }

    [Fact]
    public async Task A_silo_takes_input_from_the_store_and_never_from_its_disk()
    {
        using var workspace = Workspace.WithScenario();
        var (scenario, cancellation) = (
            Scenario.Load(workspace.PathOf("small.yaml"), [], forCluster: true),
            TestContext.Current.CancellationToken
        );
        var store = new RunStore(new FolderBlobs(workspace.PathOf("store")));
        await scenario.SaveInputsAsync(store, cancellation);

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            (
                scenario.Submission with
                {
                    Reads =
                    [
                        [],
                    ],
                }
            ).PrepareAsync(store, cancellation)
        );
        File.Delete(workspace.PathOf("da.csv"));

        Assert.Contains("a silo opens no files", refusal.Message);
        Assert.Equal("market", (await scenario.Submission.PrepareAsync(store, cancellation)).Kind);
    }

    [Theory]
    [InlineData("Core")]
    [InlineData("Optimization")]
    [InlineData("Markets")]
    [InlineData("Studies")]
    public void The_code_of_studies_has_no_way_of_its_own_to_the_disk(string project)
    {
        using var assembly = new PEReader(
            File.OpenRead(Path.Combine(AppContext.BaseDirectory, $"StorageEval.{project}.dll"))
        );
        var metadata = assembly.GetMetadataReader();

        var used = metadata
            .TypeReferences.Select(metadata.GetTypeReference)
            .Where(type => metadata.GetString(type.Namespace) == "System.IO")
            .Select(type => metadata.GetString(type.Name));

        Assert.Empty(used.Intersect(["File", "FileInfo", "FileStream", "Directory", "DirectoryInfo", "StreamReader"]));
    }

    private static async Task MakeCertificatesAsync(string folder)
    {
        var script = OpenSslBlock()
            .Match(File.ReadAllText(Path.Combine(Checkout.Root, "docs", "cluster.md")))
            .Groups[1]
            .Value;
        using var shell = new ChildProcess(["sh", "-ec", script], folder);
        await shell.EndsAsync();
    }

    [GeneratedRegex("```sh\n(openssl[^`]*)```")]
    private static partial Regex OpenSslBlock();
}

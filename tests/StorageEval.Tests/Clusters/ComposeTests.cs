using System.Net;
using System.Text.RegularExpressions;
using StorageEval.Core.Settings;
using StorageEval.Data.Scenarios;
using StorageEval.Grains;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Clusters;

/// <summary>Checks the compose file without a container engine.</summary>
[Collection(typeof(RealProcesses))]
public sealed partial class ComposeTests(Testbed testbed)
{
    private static readonly MapNode Services = (MapNode)
        ScenarioYaml.Load(Path.Combine(Checkout.Root, "docker-compose.yml"), [])["services"]!;

    [Fact]
    public void Ports_are_published_on_loopback_only_and_images_are_pinned()
    {
        var names = Services.Entries.Select(service => service.Key).ToList();
        var pinned = File.ReadAllText(Path.Combine(Checkout.Root, "tests", "azurite", "package.json"));

        Assert.All(names.SelectMany(name => Texts(name, "ports")), port => Assert.StartsWith("127.0.0.1:", port));
        Assert.Empty(Texts("silo", "ports"));
        Assert.All(names.SelectMany(name => Texts(name, "image")), image => Assert.Matches(@":\d[\d.]*$", image));
        Assert.Contains($"\"{Texts("azurite", "image")[0].Split(':')[1]}\"", pinned);
    }

    /// <summary>
    /// Compose starts what a service depends on, at the scale in the file, before it runs the service.
    /// </summary>
    [Fact]
    public void Running_the_command_starts_no_other_service_and_so_rescales_none()
    {
        var manual = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "cluster.md"));

        Assert.All(["depends_on", "links", "volumes_from", "network_mode"], key => Assert.Null(Setting("cli", key)));
        Assert.Contains("docker compose up --build --wait", manual);
    }

    [Fact]
    public void The_dockerfile_copies_and_publishes_what_exists_into_the_stages_that_compose_builds()
    {
        var lines = File.ReadAllLines(Path.Combine(Checkout.Root, "silo", "Dockerfile"))
            .Select(line => line.Split(' '))
            .ToList();

        var copied = lines.Where(words => words is ["COPY", [not '-', ..], ..]).SelectMany(words => words[1..^1]);
        var published = lines.Where(words => words is ["RUN", "dotnet", "publish", ..]).Select(words => words[3]);
        var stages = lines.Where(words => words is ["FROM", _, "AS", _]).Select(words => words[3]);

        Assert.All(copied.Concat(published), path => Assert.True(Path.Exists(Path.Combine(Checkout.Root, path)), path));
        Assert.Equal(["build", "cli", "silo"], stages);
        Assert.All(["cli", "silo"], name =>
            Assert.Equal(name, ((ScalarNode)((MapNode)Setting(name, "build")!)["target"]!).Text)
        );
    }

    [Fact]
    public async Task The_silo_starts_as_a_plain_process_with_the_same_command_and_passes_the_health_check()
    {
        using var cluster = await TestCluster.OnAsync(testbed);
        using var receiver = new OtlpReceiver();
        var port = $"{SiloSetup.FreePort(IPAddress.Loopback)}";
        (string, string)[] environment =
        [
            .. ((MapNode)Setting("silo", "environment")!).Entries.Select(entry =>
                (entry.Key, ((ScalarNode)entry.Value).Text)
            ),
            ("STORAGEEVAL_CLUSTER", cluster.Connection),
            ("OTEL_EXPORTER_OTLP_ENDPOINT", receiver.Endpoint),
        ];

        var silo = await cluster.AddSiloAsync([.. Texts("silo", "command").Select(Local)], environment);
        var check = (ListNode)((MapNode)Setting("silo", "healthcheck")!)["test"]!;
        using var health = new ChildProcess(
            [.. check.Items.Skip(1).Select(word => Local(((ScalarNode)word).Text))],
            cluster.Workspace.Root
        );
        await health.EndsAsync();
        await cluster.SubmitAsync(cluster.Workspace.PathOf("small.yaml"));

        await silo.Process.UntilAsync(() => receiver.Spans.Exists(span => span.Name == "run"));

        string Local(string word) =>
            OwnHost().Replace(word, "127.0.0.1").Replace("8080", port, StringComparison.Ordinal);
    }

    private static SettingNode? Setting(string service, string key) => ((MapNode)Services[service]!)[key];

    private static string[] Texts(string service, string key) =>
        Setting(service, key) switch
        {
            ListNode list => [.. list.Items.Cast<ScalarNode>().Select(item => item.Text)],
            ScalarNode one => [one.Text],
            _ => [],
        };

    [GeneratedRegex(@"^hostname$|\$\$HOSTNAME")]
    private static partial Regex OwnHost();
}

using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using StorageEval.Grains;
using StorageEval.Optimization.Programs;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Installation;

public sealed class FreshMachineTests
{
    [Theory]
    [InlineData("win-x64", "Visual C++ Redistributable")]
    [InlineData("win-arm64", "x64 .NET SDK")]
    [InlineData("linux-musl-x64", "Debian")]
    [InlineData("alpine.3.22-arm64", "Debian")]
    [InlineData("ubuntu.24.04-x64", "install it again")]
    [InlineData("linux-arm", "exist only for")]
    public void Each_system_gets_its_own_remedy_for_solvers_that_do_not_load(string system, string remedy) =>
        Assert.Contains(remedy, NativeSolvers.Remedy(system));

    [Fact]
    public async Task A_run_without_the_native_solvers_says_what_to_do()
    {
        using var workspace = Workspace.WithScenario();
        var built = ChildProcess.Command();
        foreach (var file in Directory.GetFiles(Path.GetDirectoryName(built[^1])!))
            File.Copy(file, workspace.PathOf(Path.GetFileName(file)));

        using var command = new ChildProcess(
            [Programs.Dotnet, "storageeval.dll", "run", "small.yaml", "--set", "solver=ortools"],
            workspace.Root
        );
        var printed = await command.EndsAsync(exitCode: 1);

        Assert.Contains("needs the native solvers (OR-Tools and HiGHS), which could not be loaded", printed);
        Assert.DoesNotContain("   at ", printed);
    }

    [Theory]
    [InlineData(false, "warning NU1903")]
    [InlineData(true, "error NU1903")]
    public async Task A_new_advisory_is_a_warning_for_users_and_an_error_in_ci(bool isCi, string expected)
    {
        using var feed = new HttpListener();
        var address = $"http://127.0.0.1:{SiloSetup.FreePort(IPAddress.Loopback)}/";
        feed.Prefixes.Add(address);
        feed.Start();
        _ = ServeAdvisoryAsync(feed, address);
        using var folder = new ScratchFolder();
        var restored = File.ReadAllText(Path.Combine(Checkout.Root, "src/StorageEval.Core/obj/project.assets.json"));
        var packages = (string)JsonNode.Parse(restored)!["project"]!["restore"]!["packagesPath"]!;
        foreach (var name in new[] { "Directory.Build.props", "Directory.Packages.props" })
            File.Copy(Path.Combine(Checkout.Root, name), folder.PathOf(name));
        folder.Write(
            "app.csproj",
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <ItemGroup><PackageReference Include="NodaTime" /></ItemGroup>
            </Project>
            """
        );
        folder.Write(
            "nuget.config",
            $"""
            <configuration>
              <packageSources><clear /><add key="restored" value="{packages}" /></packageSources>
              <auditSources>
                <clear /><add key="made-up" value="{address}index.json" allowInsecureConnections="true" />
              </auditSources>
            </configuration>
            """
        );

        using var restore = new ChildProcess(
            [Programs.Dotnet, "restore", "-maxCpuCount:1", "-nodeReuse:false", "-p:NuGetAudit=true"],
            folder.Root,
            ("AdvisoriesAreErrors", isCi ? "true" : ""),
            ("NUGET_HTTP_CACHE_PATH", folder.PathOf("cache"))
        );

        Assert.Contains(expected, await restore.EndsAsync(exitCode: isCi ? 1 : 0));
    }

    /// <summary>A NuGet server that knows of one made-up vulnerability, in every version of NodaTime.</summary>
    private static async Task ServeAdvisoryAsync(HttpListener feed, string address)
    {
        while (feed.IsListening)
        {
            var call = await feed.GetContextAsync();
            var json = call.Request.Url!.AbsolutePath switch
            {
                "/index.json" => $$"""
                    {"version": "3.0.0",
                     "resources": [{"@id": "{{address}}pages", "@type": "VulnerabilityInfo/6.7.0"}]}
                    """,
                "/pages" => $$"""[{"@name": "base", "@id": "{{address}}base", "@updated": "2025-01-01T00:00:00Z"}]""",
                _ => """{"nodatime": [{"url": "https://example.invalid/1", "severity": 2, "versions": "[1.0.0, )"}]}""",
            };
            call.Response.Close(Encoding.UTF8.GetBytes(json), willBlock: true);
        }
    }
}

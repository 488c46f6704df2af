using System.Text.Json.Nodes;
using System.Xml.Linq;
using StorageEval.Cli;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Manual;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Installation;

/// <summary>Packs the tool and the library, and uses them outside the checkout.</summary>
public sealed class InstallationTests : IDisposable
{
    private static readonly string Configuration = new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name;

    private readonly Workspace _workspace = new();

    private string Packages => _workspace.PathOf("packages");

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task The_tool_installs_from_a_package_built_here()
    {
        await PackBuiltAsync("src/StorageEval.Cli");
        await InstallAndRunAsync();
    }

    [Fact]
    public async Task The_tool_installs_from_a_fresh_clone()
    {
        // A repository of the files as they stand, so that work not yet committed is tested too.
        var (git, origin, clone) = (Programs.Find("git"), _workspace.PathOf("origin.git"), _workspace.PathOf("clone"));
        string[] snapshot =
        [
            git,
            "--git-dir",
            origin,
            "--work-tree",
            Checkout.Root,
            "-c",
            "user.name=Test",
            "-c",
            "user.email=test@example.invalid",
            "-c",
            "commit.gpgsign=false",
        ];
        await Programs.RunAsync(_workspace.Root, git, "init", "--bare", origin);
        await Programs.RunAsync(Checkout.Root, [.. snapshot, "add", "--all"]);
        await Programs.RunAsync(Checkout.Root, [.. snapshot, "commit", "--quiet", "--message", "Snapshot"]);
        await Programs.RunAsync(_workspace.Root, git, "clone", new Uri(origin).AbsoluteUri, clone);

        // The checkout's own build has run the analyzers.
        await BuildAsync(clone, "pack", "src/StorageEval.Cli", "--output", Packages, "-p:RunAnalyzers=false");
        Directory.Move(clone, _workspace.PathOf("moved"));
        await InstallAndRunAsync();
    }

    [Fact]
    public async Task The_manuals_program_runs_on_the_library_package()
    {
        await PackBuiltAsync("src/StorageEval");
        var restored = JsonNode.Parse(
            File.ReadAllText(Path.Combine(Checkout.Root, "src/StorageEval/obj/project.assets.json"))
        )!;
        _workspace.Write(
            "app/Program.cs",
            string.Concat(
                Page.Blocks("docs/library.md").Where(block => block.Language == "csharp").Select(block => block.Code)
            )
        );

        var restoredPackages = restored["project"]!["restore"]!["packagesPath"];

        // Its own package folder keeps this build of the library out of the machine's cache.
        _workspace.Write(
            "app/app.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <InvariantGlobalization>true</InvariantGlobalization>
                <RestorePackagesPath>{_workspace.PathOf("cache")}</RestorePackagesPath>
                <RestoreAdditionalProjectSources>{Packages}</RestoreAdditionalProjectSources>
                <RestoreAdditionalProjectFallbackFolders>{restoredPackages}</RestoreAdditionalProjectFallbackFolders>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="StorageEval" Version="{restored["project"]!["version"]}" />
              </ItemGroup>
            </Project>
            """
        );
        await BuildAsync(_workspace.Root, "build", "app", "--use-current-runtime", "--output", "built");
        await _workspace.RunAsync("new market");
        var printed = await Programs.RunAsync(_workspace.Root, Programs.Dotnet, "built/app.dll");

        Assert.Contains($"made a profit of {_workspace.Profit("results/last-week"):N2} USD", printed);
        Assert.Contains("flow-8h: ", printed);
        Assert.Collection(
            _workspace.Summary("results/last-week")["assumptions"]!
                .AsArray()
                .GetValues<string>()
                .Where(note => note.StartsWith("Own", StringComparison.Ordinal)),
            note => Assert.Contains("'last-week'", note),
            note => Assert.Contains("'spikes'", note)
        );
    }

    [Fact]
    public void The_library_depends_on_all_that_the_assemblies_inside_it_do()
    {
        var source = Path.Combine(Checkout.Root, "src");
        var inside = Directory
            .GetDirectories(source, "StorageEval.*")
            .Where(folder => !folder.EndsWith(".Cli", StringComparison.Ordinal));

        Assert.Equal(
            inside.SelectMany(Dependencies).Append("System.CommandLine").Distinct().Order(),
            Dependencies(Path.Combine(source, "StorageEval")).Order()
        );

        static IEnumerable<string> Dependencies(string folder) =>
            XDocument
                .Load(Directory.GetFiles(folder, "*.csproj").Single())
                .Descendants("PackageReference")
                .Where(reference => reference.Attribute("PrivateAssets") is null)
                .SelectMany(reference => reference.Attribute("Include")!.Value.Split(';'));
    }

    /// <summary>Build nodes that stayed on would hold the output open.</summary>
    private static Task<string> BuildAsync(string folder, params string[] arguments) =>
        Programs.RunAsync(
            folder,
            [Programs.Dotnet, .. arguments, "-maxCpuCount:1", "-nodeReuse:false", "-p:NuGetAudit=false"]
        );

    private Task<string> PackBuiltAsync(string project) =>
        BuildAsync(
            Checkout.Root,
            "pack",
            project,
            "--no-build",
            "--configuration",
            Configuration,
            "--output",
            Packages
        );

    private async Task InstallAndRunAsync()
    {
        await Programs.RunAsync(
            _workspace.Root,
            Programs.Dotnet,
            "tool",
            "install",
            "StorageEval.Cli",
            "--tool-path",
            "tools",
            "--source",
            Packages
        );
        var (tool, elsewhere) = (
            _workspace.PathOf("tools/storageeval"),
            Directory.CreateDirectory(_workspace.PathOf("elsewhere")).FullName
        );
        await Programs.RunAsync(elsewhere, tool, "new", "market");

        // OR-Tools is native code, which the package must bring too.
        await Programs.RunAsync(
            elsewhere,
            tool,
            "run",
            "market.yaml",
            "--set",
            "period.to=2025-01-03",
            "--set",
            "solver=ortools"
        );

        Assert.True(_workspace.Profit("elsewhere/results/market") > 0);
        Assert.Contains("report.html", _workspace.List("elsewhere/results/market"));
        Assert.Equal(ScenarioSchema.Text(), _workspace.Read($"elsewhere/{ScenarioSchema.FileName}"));
    }
}

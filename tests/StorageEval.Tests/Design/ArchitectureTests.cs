using System.Reflection;

namespace StorageEval.Tests.Design;

/// <summary>Holds the rules of ARCHITECTURE.md, on the compiled code.</summary>
public class ArchitectureTests
{
    private const string Studies = "StorageEval.Studies";
    private const string Markets = "StorageEval.Markets";

    /// <summary>Each project, with those that it may use besides itself.</summary>
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["StorageEval.Core"] = [],
        ["StorageEval.Optimization"] = ["StorageEval.Core"],
        [Markets] = ["StorageEval.Core", "StorageEval.Optimization"],
        [Studies] = ["StorageEval.Core", "StorageEval.Optimization", Markets],
        ["StorageEval.Data"] = ["StorageEval.Core"],
        ["StorageEval.Reports"] = ["StorageEval.Core", "StorageEval.Data"],
        ["StorageEval.Grains"] = ["StorageEval.Core", "StorageEval.Optimization", Markets, Studies, "StorageEval.Data"],
    };

    private static readonly Lazy<Use[]> Uses = new(() =>
    {
        var loader = new ArchUnitNET.Loader.ArchLoader().LoadAssemblies(Assembly.Load(Markets), Assembly.Load(Studies));
        var uses = loader
            .Build()
            .Types.SelectMany(type => type.Dependencies, (type, used) => new Use(type.FullName, used.Target.FullName));
        return [.. uses.Distinct()];
    });

    [Fact]
    public void References_point_towards_the_core()
    {
        foreach (var (project, allowed) in MayUse)
            Assert.Empty(
                ReferencesOf(project)
                    .Where(name => name.StartsWith("StorageEval", StringComparison.OrdinalIgnoreCase))
                    .Except(allowed)
            );
        Assert.Contains(Markets, ReferencesOf(Studies));
    }

    [Theory]
    [InlineData("StorageEval.Core")]
    [InlineData("StorageEval.Optimization")]
    [InlineData(Markets)]
    [InlineData(Studies)]
    public void Calculations_know_nothing_of_Orleans_or_the_console(string project) =>
        Assert.DoesNotContain(ReferencesOf(project), name =>
            name.StartsWith("Orleans", StringComparison.Ordinal) || name == "System.Console"
        );

    [Fact]
    public void No_study_uses_another_and_what_they_share_uses_none()
    {
        var betweenFolders = Uses
            .Value.Where(use => FolderOf(use.User) is { } user && FolderOf(use.Used) is { } used && user != used)
            .ToList();

        Assert.Contains(betweenFolders, use => FolderOf(use.User) == "Market");
        Assert.DoesNotContain(betweenFolders, use => FolderOf(use.Used) != "Common");
    }

    [Fact]
    public void Nothing_in_bidding_beliefs_or_the_operator_knows_of_the_grid()
    {
        var usersOfGrid = Uses
            .Value.Where(use => IsIn(use.User, Markets))
            .Where(use => IsIn(use.Used, $"{Markets}.Supply.Grid") || IsIn(use.Used, "StorageEval.Core.Grids"))
            .Select(use => use.User)
            .ToList();

        // A generator's bidder reads its unit's costs and limits.
        Assert.NotEmpty(usersOfGrid);
        Assert.DoesNotContain(usersOfGrid, user =>
            !IsIn(user, $"{Markets}.Supply.Grid") && !IsIn(user, $"{Markets}.Participants.Generators")
        );
    }

    [Fact]
    public void No_participant_knows_what_it_clears_against() =>
        Assert.DoesNotContain(Uses.Value, use =>
            IsIn(use.User, $"{Markets}.Participants") && IsIn(use.Used, $"{Markets}.Supply")
        );

    private static IEnumerable<string> ReferencesOf(string project) =>
        Assembly.Load(project).GetReferencedAssemblies().Select(name => name.Name!);

    private static bool IsIn(string type, string space) => type.StartsWith($"{space}.", StringComparison.Ordinal);

    /// <summary>The folder under Studies that a type is in; null for any other type.</summary>
    private static string? FolderOf(string type)
    {
        var parts = type.Split('<', '[')[0].Split('.');
        return IsIn(type, Studies) && parts.Length > 3 ? parts[2] : null;
    }

    private sealed record Use(string User, string Used);
}

using StorageEval.Tests.Clusters.Processes;

namespace StorageEval.Tests.Support;

/// <summary>Programs from outside the repository that tests run.</summary>
internal static class Programs
{
    public static string Dotnet { get; } = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    /// <summary>The first of these that is on the PATH. Skips the test if none is.</summary>
    public static string Find(params string[] names)
    {
        var folders = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator);
        var path = names
            .SelectMany(name => folders.Select(folder => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        Checkout.SkipUnless(path is not null, $"{names[0]} is not on the PATH.");
        return path!;
    }

    /// <summary>Runs a command that must succeed, and gives all that it printed.</summary>
    public static async Task<string> RunAsync(string folder, params string[] command)
    {
        using var process = new ChildProcess(command, folder);

        // A whole build can take minutes beside the other tests.
        return await process.EndsAsync(patience: TimeSpan.FromMinutes(8));
    }
}

using System.Reflection;
using StorageEval.Core.Records;
using StorageEval.Data.Records;
using StorageEval.Data.Runs;

namespace StorageEval.Runs;

/// <summary>All that a run's results depend on. It may go on only with the scenario and inputs it began with.</summary>
/// <param name="Build">The version of StorageEval, with its commit where that is known.</param>
/// <param name="Scenario">The hash of the scenario with its defaults.</param>
/// <param name="Inputs">The hash of what was read from its files.</param>
internal sealed record Fingerprint(string Build, string Scenario, string Inputs) : IStoredRecord
{
    public static RecordFormat StoredAs { get; } = new("fingerprint", 2, RecordFormat.Unchanged);

    public static string ThisBuild { get; } =
        typeof(Fingerprint).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static Fingerprint Of(Submission submission)
    {
        var scenario = TreeBytes.Hash(StoredNode.From(submission.ResolvedYaml));
        return new Fingerprint(ThisBuild, scenario, HashOfInputs(submission, read => read.Content));
    }

    public static string HashOfInputs(Submission submission, Func<RecordedRead, string?> hashOfAnswer) =>
        TreeBytes.Hash(StoredNode.From(submission.Reads.SelectMany(reads => reads).Select(hashOfAnswer)));

    /// <summary>The same for two runs only if they give the same results.</summary>
    public string Origin() => $"{Build} {Scenario} {Inputs}";

    /// <summary>A build from a source archive or an image has no commit, so then only the version counts.</summary>
    public static bool IsThisBuild(string build) =>
        build.Split('+').Zip(ThisBuild.Split('+')).All(part => part.First == part.Second);
}

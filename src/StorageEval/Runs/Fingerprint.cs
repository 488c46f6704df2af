using System.Reflection;
using StorageEval.Core.Input;
using StorageEval.Data.Packing;
using StorageEval.Data.Runs;

namespace StorageEval.Runs;

/// <summary>All that a run's results depend on. A run may go on only with the scenario and inputs that it began with.</summary>
/// <param name="Build">The version of StorageEval, with its commit where that is known.</param>
/// <param name="Scenario">The hash of the scenario with its defaults.</param>
/// <param name="Inputs">The hash of what was read from its files.</param>
internal sealed record Fingerprint(string Build, string Scenario, string Inputs)
{
    private const string Name = "fingerprint";

    public static string ThisBuild { get; } =
        typeof(Fingerprint).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static Fingerprint Of(Submission submission) =>
        new(
            ThisBuild,
            Packer.Hash(submission.ResolvedYaml),
            Packer.Hash(submission.Reads.SelectMany(reads => reads).Select(read => read.Content).ToArray())
        );

    /// <summary>A build from a source archive or an image does not know its commit, so then only the version counts.</summary>
    public static bool IsThisBuild(string build) =>
        build.Split('+').Zip(ThisBuild.Split('+')).All(part => part.First == part.Second);

    /// <summary>Null if a run that began with <paramref name="earlier"/> can go on with this.</summary>
    public string? DifferenceFrom(Fingerprint earlier) =>
        earlier.Scenario != Scenario ? "the scenario has changed"
        : earlier.Inputs != Inputs ? "an input file has changed"
        : null;

    /// <summary>Marks an empty store as this run's, or refuses one that another run began. Gives the build that began it.</summary>
    public async Task<string> ClaimAsync(RunStore store, RunOptions options, CancellationToken cancellation)
    {
        if ((await store.ListAsync(cancellation)).Count == 0)
        {
            if (options.Resume)
                options.Notify(
                    $"There is no unfinished run in {options.OutFolder}, so this one starts from the beginning."
                );
            await store.SaveAsync(Name, this, cancellation);
            return Build;
        }

        try
        {
            var earlier = await store.LoadAsync<Fingerprint>(Name, cancellation);
            return DifferenceFrom(earlier) is not { } difference
                ? earlier.Build
                : throw Refusal(
                    IsThisBuild(earlier.Build)
                        ? difference
                        : $"{difference}, or is read otherwise than by StorageEval {earlier.Build}, which began it"
                );
        }
        catch (DamagedDataException)
        {
            throw Refusal("the record of its scenario is damaged");
        }

        InputException Refusal(string cause) =>
            new(
                new Place(options.OutFolder),
                $"the run here cannot be resumed, since {cause}. Undo that, or leave out --resume to start again."
            );
    }
}

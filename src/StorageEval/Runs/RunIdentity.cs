using StorageEval.Core.Input;
using StorageEval.Data.Runs;

namespace StorageEval.Runs;

/// <summary>Recognises a stored run as one of this scenario with these inputs, whichever release began it.</summary>
internal sealed class RunIdentity(Submission submission, InputRecorder inputs)
{
    public const string EntryName = "fingerprint";

    public Fingerprint Fingerprint { get; } = Fingerprint.Of(submission);

    /// <summary>Null if a run that began with <paramref name="earlier"/> can go on with this.</summary>
    public string? DifferenceFrom(Fingerprint earlier)
    {
        if (earlier.Scenario != Fingerprint.Scenario)
            return "the scenario has changed";
        var hasSameInputs = earlier.Inputs == Fingerprint.Inputs || earlier.Inputs == Version1Inputs();
        return hasSameInputs ? null : "an input file has changed";
    }

    /// <summary>
    /// Marks an empty store as this run's, or refuses one that another run began. Gives the build that began it.
    /// </summary>
    public async Task<string> ClaimAsync(RunStore store, RunOptions options, CancellationToken cancellation)
    {
        if ((await store.ListAsync(cancellation)).Count == 0)
        {
            if (options.Resume)
            {
                options.Notify(
                    $"There is no unfinished run in {options.OutFolder}, so this one starts from the beginning."
                );
            }

            await store.SaveAsync(EntryName, Fingerprint, cancellation);
            return Fingerprint.Build;
        }

        Fingerprint earlier;
        try
        {
            earlier = await store.LoadAsync<Fingerprint>(EntryName, cancellation);
        }
        catch (DamagedDataException)
        {
            throw Refusal(options, "the record of its scenario is damaged");
        }

        if (DifferenceFrom(earlier) is not { } difference)
            return earlier.Build;
        if (!Fingerprint.IsThisBuild(earlier.Build))
            difference += $", or is read otherwise than by StorageEval {earlier.Build}, which began it";
        throw Refusal(options, difference);
    }

    private static InputException Refusal(RunOptions options, string cause) =>
        new(
            new Place(options.OutFolder),
            $"the run here cannot be resumed, since {cause}. Undo that, or leave out --resume to start again."
        );

    private string Version1Inputs() => Fingerprint.HashOfInputs(submission, inputs.Version1Hash);
}

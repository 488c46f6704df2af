using StorageEval.Core.Input;
using StorageEval.Core.Settings;

namespace StorageEval.Data.Runs;

/// <summary>Answers a study from a recording, and refuses what the recording lacks. It never opens a file.</summary>
internal sealed class InputPlayer(
    IEnumerable<RecordedRead> reads,
    IReadOnlyDictionary<string, ReadOnlyMemory<byte>> content
) : TapedInputFiles
{
    private readonly Dictionary<string, Queue<RecordedRead>> _unplayed = reads
        .GroupBy(read => read.Request)
        .ToDictionary(alike => alike.Key, alike => new Queue<RecordedRead>(alike));

    protected override T Answer<T>(
        string request,
        IReadOnlyList<InputPath> paths,
        Findings findings,
        Func<IInputFiles, Findings, T> read
    ) =>
        _unplayed.TryGetValue(request, out var answers) && answers.TryDequeue(out var answer)
            ? Play<T>(answer, content[answer.Content], findings)
            : throw new InputException(
                paths[0].Place,
                "this file was not sent with the run, and a silo opens no files of its own."
            );
}

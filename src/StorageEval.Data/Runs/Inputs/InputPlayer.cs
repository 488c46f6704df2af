using StorageEval.Core.Input;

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

    protected override T Answer<T>(InputRequest request, Findings findings, Func<IInputFiles, Findings, T> read)
    {
        var answers = _unplayed.GetValueOrDefault(request.Hash())
            ?? _unplayed.GetValueOrDefault(request.Version1Hash());
        if (answers is null || !answers.TryDequeue(out var answer))
        {
            throw new InputException(
                request.Paths[0].Place,
                "this file was not sent with the run, and a silo opens no files of its own."
            );
        }

        try
        {
            return Play<T>(answer, content[answer.Content], findings);
        }
        catch (Exception fault) when (RunStore.IsFaultOfContent(fault))
        {
            throw new DamagedDataException($"Input {answer.Content}", $"cannot be read: {fault.Message.TrimEnd('.')}");
        }
    }
}

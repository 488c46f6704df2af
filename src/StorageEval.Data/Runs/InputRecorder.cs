using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data.Packing;

namespace StorageEval.Data.Runs;

/// <summary>Reads the user's files and records what they gave.</summary>
/// <param name="tableFindings">Takes the warnings of reads that have no findings of their own.</param>
/// <param name="keepsContent">Whether the answers are kept for playing back, or only their hashes.</param>
internal sealed class InputRecorder(Findings tableFindings, bool keepsContent) : TapedInputFiles
{
    private readonly InputFiles _disk = new(tableFindings);
    private readonly Dictionary<string, RecordedRead> _known = [];
    private readonly List<RecordedRead> _reads = [];

    /// <summary>The packed answers, by their hashes.</summary>
    public Dictionary<string, ReadOnlyMemory<byte>> Content { get; } = [];

    /// <summary>The reads since the last call, in order.</summary>
    public RecordedRead[] TakeReads()
    {
        var reads = _reads.ToArray();
        _reads.Clear();
        return reads;
    }

    protected override T Answer<T>(
        string request,
        IReadOnlyList<InputPath> paths,
        Findings findings,
        Func<IInputFiles, Findings, T> read
    )
    {
        // The cases of a sweep mostly ask for the same, which is then parsed once.
        var key = string.Join('\0', paths.Select(path => path.FullPath).Append(request));
        if (_known.TryGetValue(key, out var known))
        {
            _reads.Add(known);
            return Play<T>(known, Content[known.Content], findings);
        }

        var own = new Findings();
        try
        {
            var answer = read(_disk, own);
            _reads.Add(new RecordedRead(request, Keep(answer), [.. own.Warnings]));
            if (keepsContent && own.ProblemCount == 0)
                _known[key] = _reads[^1];
            return answer;
        }
        finally
        {
            findings.Add(own);
        }
    }

    private string Keep<T>(T answer)
    {
        if (!keepsContent)
            return Packer.Hash(answer);
        var bytes = Packer.Pack(answer);
        var hash = Packer.HashOf(bytes);
        Content[hash] = bytes;
        return hash;
    }
}

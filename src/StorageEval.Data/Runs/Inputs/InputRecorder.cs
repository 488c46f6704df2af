using StorageEval.Core.Input;
using StorageEval.Data.Records;

namespace StorageEval.Data.Runs;

/// <summary>Reads the user's files and records what they gave.</summary>
/// <param name="tableFindings">Takes the warnings of reads that have no findings of their own.</param>
/// <param name="keepsContent">Whether the answers are kept for playing back, or only their hashes.</param>
internal sealed class InputRecorder(Findings tableFindings, bool keepsContent) : TapedInputFiles
{
    private readonly InputFiles _disk = new(tableFindings);
    private readonly Dictionary<string, RecordedRead> _known = [];
    private readonly List<RecordedRead> _reads = [];
    private readonly Dictionary<string, Lazy<string?>> _version1Hashes = [];

    /// <summary>The answers as stored records, by their hashes.</summary>
    public Dictionary<string, ReadOnlyMemory<byte>> Content { get; } = [];

    /// <summary>The reads since the last call, in order.</summary>
    public RecordedRead[] TakeReads()
    {
        var reads = _reads.ToArray();
        _reads.Clear();
        return reads;
    }

    /// <summary>
    /// The hash that 0.1.0 and 0.2.0 had for what a read gave, or null if they could not have read that. It reads the
    /// files again, so that no run holds on to its answers for the sake of the few that ask this.
    /// </summary>
    public string? Version1Hash(RecordedRead read) => _version1Hashes[read.Content].Value;

    protected override T Answer<T>(InputRequest request, Findings findings, Func<IInputFiles, Findings, T> read)
    {
        // The cases of a sweep mostly ask for the same, which is then parsed once.
        var requestHash = request.Hash();
        var key = string.Join('\0', request.Paths.Select(path => path.FullPath).Append(requestHash));
        if (_known.TryGetValue(key, out var known))
        {
            _reads.Add(known);
            return Play<T>(known, Content[known.Content], findings);
        }

        var own = new Findings();
        try
        {
            var answer = read(_disk, own);
            var hash = Keep(request.Kind, answer!);
            _version1Hashes[hash] = new(() => request.Kind.Version1Hash(read(new InputFiles(), new Findings())!, hash));
            _reads.Add(new RecordedRead(requestHash, hash, [.. own.Warnings]));
            if (keepsContent && own.ProblemCount == 0)
                _known[key] = _reads[^1];
            return answer;
        }
        finally
        {
            findings.Add(own);
        }
    }

    private string Keep(InputKind kind, object answer)
    {
        var tree = kind.ToTree(answer);
        var hash = TreeBytes.Hash(tree);
        if (keepsContent)
            Content[hash] = RecordBytes.Write(kind.Format, tree);
        return hash;
    }
}

using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;

namespace StorageEval.Data.Runs;

/// <summary>What one read of the user's files gave.</summary>
/// <param name="Request">Stands for what was asked, and is the same on every machine.</param>
/// <param name="Content">The hash of the answer, and its name in the run store.</param>
/// <param name="Warnings">What the reader had to say.</param>
internal sealed record RecordedRead(string Request, string Content, string[] Warnings);

/// <summary>Reads that can be recorded where the files are, and played back on a silo that opens no file.</summary>
internal abstract class TapedInputFiles : IInputFiles
{
    public TimeSeries ReadSeries(
        SeriesSettings series,
        Quantity quantity,
        DateTimeZone? scenarioZone,
        Findings findings
    )
    {
        var request = new SeriesRequest(InputKind.Of<TimeSeries>(), series, quantity, scenarioZone);
        return Answer(request, findings, (files, own) => files.ReadSeries(series, quantity, scenarioZone, own));
    }

    public IReadOnlyList<NamedSeries> ReadEachSeries(
        SeriesSettings series,
        Quantity quantity,
        DateTimeZone? scenarioZone,
        Findings findings
    )
    {
        var request = new SeriesRequest(InputKind.Of<IReadOnlyList<NamedSeries>>(), series, quantity, scenarioZone);
        return Answer(request, findings, (files, own) => files.ReadEachSeries(series, quantity, scenarioZone, own));
    }

    public IReadOnlyList<MapNode> ReadRows(InputPath path)
    {
        var request = new InputRequest(InputKind.Of<IReadOnlyList<MapNode>>(), [path]);
        return Answer(request, new Findings(), (files, _) => files.ReadRows(path));
    }

    public T Read<T>(InputPath path, Findings findings) =>
        Answer(new InputRequest(InputKind.Of<T>(), [path]), findings, (files, own) => files.Read<T>(path, own));

    protected abstract T Answer<T>(InputRequest request, Findings findings, Func<IInputFiles, Findings, T> read);

    protected static T Play<T>(RecordedRead read, ReadOnlyMemory<byte> content, Findings findings)
    {
        foreach (var warning in read.Warnings)
            findings.Warn(warning);
        return (T)InputKind.Of<T>().Read(content);
    }
}

using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Data.Packing;

namespace StorageEval.Data.Runs;

/// <summary>What one read of the user's files gave.</summary>
/// <param name="Request">Stands for what was asked, and is the same on every machine.</param>
/// <param name="Content">The hash of the packed answer, and its name in the run store.</param>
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
    ) =>
        Take(series.File!, (Options(series), quantity, scenarioZone), findings, (files, own) =>
            files.ReadSeries(series, quantity, scenarioZone, own)
        );

    public IReadOnlyList<NamedSeries> ReadEachSeries(
        SeriesSettings series,
        Quantity quantity,
        DateTimeZone? scenarioZone,
        Findings findings
    ) =>
        Take(series.File!, (Options(series), quantity, scenarioZone), findings, (files, own) =>
            files.ReadEachSeries(series, quantity, scenarioZone, own)
        );

    public IReadOnlyList<MapNode> ReadRows(InputPath path) =>
        Take([path], 0, new Findings(), (files, _) => files.ReadRows(path));

    public T Read<T>(InputPath path, Findings findings) =>
        Take([path], 0, findings, (files, own) => files.Read<T>(path, own));

    protected abstract T Answer<T>(
        string request,
        IReadOnlyList<InputPath> paths,
        Findings findings,
        Func<IInputFiles, Findings, T> read
    );

    protected static T Play<T>(RecordedRead read, ReadOnlyMemory<byte> content, Findings findings)
    {
        foreach (var warning in read.Warnings)
            findings.Warn(warning);
        return Packer.Unpack<T>(content);
    }

    private static KeyValuePair<string, SettingNode>[] Options(SeriesSettings series) =>
        [
            .. (SettingsWriter.Write(series) as MapNode)?.Entries.Where(entry =>
                entry.Key != SettingKey.NameOf(nameof(series.File))
            )
                ?? [],
        ];

    // A path is known by where the scenario gives it, since its full form differs between operating systems.
    private T Take<T, TOptions>(
        IReadOnlyList<InputPath> paths,
        TOptions options,
        Findings findings,
        Func<IInputFiles, Findings, T> read
    ) =>
        Answer(
            Packer.Hash((typeof(T).ToString(), paths.Select(path => path.Place).ToArray(), options)),
            paths,
            findings,
            read
        );
}

using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Data.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data;

/// <summary>Reads the user's files from disk, afresh each time.</summary>
/// <param name="tableFindings">Takes the warnings of <see cref="ReadRows"/>.</param>
internal sealed class InputFiles(Findings? tableFindings = null) : IInputFiles
{
    public TimeSeries ReadSeries(
        SeriesSettings series,
        Quantity quantity,
        DateTimeZone? scenarioZone,
        Findings findings
    ) => Units.Convert(SeriesReader.Read(series, scenarioZone, findings), quantity, series, findings);

    public IReadOnlyList<NamedSeries> ReadEachSeries(
        SeriesSettings series,
        Quantity quantity,
        DateTimeZone? scenarioZone,
        Findings findings
    ) => new SeriesSetReader(series, quantity, scenarioZone).Read(findings);

    public IReadOnlyList<MapNode> ReadRows(InputPath path) =>
        [
            .. FileGlob
                .Expand(path)
                .SelectMany(file => TableFiles.Open(file, tableFindings))
                .SelectMany(table => TableRecords.Read(table, tableFindings)),
        ];

    public T Read<T>(InputPath path, Findings findings)
    {
        var format = typeof(InputFiles)
            .Assembly.GetTypes()
            .Single(type => type.GetInterfaces().Contains(typeof(IFileFormat<T>)));
        return ((IFileFormat<T>)Activator.CreateInstance(format)!).Read(path, findings);
    }
}

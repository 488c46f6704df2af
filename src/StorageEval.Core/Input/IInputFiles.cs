using NodaTime;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;

namespace StorageEval.Core.Input;

/// <summary>How a study reads the user's files. Every method refuses bad input with an <see cref="InputException"/>.</summary>
internal interface IInputFiles
{
    /// <summary>One series from files, in the study's unit and before <c>scale</c>; a missing interval is NaN.</summary>
    /// <param name="series">Its <see cref="SeriesSettings.File"/> is set.</param>
    /// <param name="quantity">What the study needs, so that a unit in the header is converted or refused.</param>
    /// <param name="scenarioZone">For stamps whose zone neither the file nor <paramref name="series"/> gives.</param>
    /// <param name="findings">Takes warnings.</param>
    TimeSeries ReadSeries(SeriesSettings series, Quantity quantity, DateTimeZone? scenarioZone, Findings findings);

    /// <summary>Like <see cref="ReadSeries"/>, for each node, column or file, in one pass and in the order of their names.</summary>
    IReadOnlyList<NamedSeries> ReadEachSeries(
        SeriesSettings series,
        Quantity quantity,
        DateTimeZone? scenarioZone,
        Findings findings
    );

    /// <summary>A table's rows, keyed by its headers in snake_case, without blank cells.</summary>
    IReadOnlyList<MapNode> ReadRows(InputPath path);

    /// <summary>A file or folder in a format of its own, such as a grid or a tariff.</summary>
    T Read<T>(InputPath path, Findings findings);
}

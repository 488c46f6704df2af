using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;

namespace StorageEval.Core.Series;

/// <summary>A series in a scenario: a constant, files, or values written in place.</summary>
internal class SeriesSettings : Section
{
    /// <summary>The same value at all times.</summary>
    [Shorthand]
    public double? Value { get; set; }

    /// <summary>Paths or globs.</summary>
    [Shorthand]
    public List<InputPath>? File { get; set; }

    [Shorthand]
    public List<double>? Values { get; set; }

    public string? Node { get; set; }

    public string? Column { get; set; }

    /// <summary>One sheet of a workbook; by default all are joined in time.</summary>
    public string? Sheet { get; set; }

    /// <summary>The zone of stamps that name none.</summary>
    public DateTimeZone? Timezone { get; set; }

    /// <summary>Which end of its interval a stamp marks; by default, as the file's publisher has it.</summary>
    public StampSide? Stamps { get; set; }

    /// <summary>Settles dates such as 01/02/2024 where the file does not.</summary>
    public DateOrder? DateOrder { get; set; }

    /// <summary>The local start of values that have no stamps.</summary>
    public LocalDateTime? Start { get; set; }

    public Duration? Step { get; set; }

    public double Scale { get; set; } = 1;

    public GapRule Gaps { get; set; } = GapRule.Refuse;

    /// <summary>Reuses a short series by time of day, or a year by date.</summary>
    public bool Repeat { get; set; }

    internal override void Complete(Findings findings)
    {
        var sources = new object?[] { Value, File, Values }.Count(source => source is not null);
        var hasKeysOfFile = Node is not null || Column is not null || Sheet is not null || Stamps == StampSide.End;
        if (sources != 1)
            findings.Refuse(Place, "a series needs exactly one of 'file', 'values' and 'value'.");
        else if (File is [])
            findings.Refuse(Place, "'file' is an empty list; name at least one file.");
        else if (File is null && hasKeysOfFile)
            findings.Refuse(Place, "'node', 'column', 'sheet' and 'stamps' apply only to a 'file'; remove them.");
    }
}

internal enum StampSide
{
    Start,
    End,
}

internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

internal enum GapRule
{
    Refuse,
    Interpolate,
}

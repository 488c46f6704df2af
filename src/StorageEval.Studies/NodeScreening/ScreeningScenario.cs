using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Optimization;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.NodeScreening;

[Study("node-screening")]
internal sealed class ScreeningScenario : StudySettings
{
    /// <summary>Files with a series for each node.</summary>
    public required SeriesSettings Prices { get; set; }

    /// <summary>The store that is valued at every node.</summary>
    public required AssetSettings Asset { get; set; }

    public TechnologiesSettings? Technologies { get; set; }

    /// <summary>By default the prices' own, and at most an hour.</summary>
    public Duration? Step { get; set; }

    /// <summary>Whose days are clustered and fitted; by default the mean price of all nodes.</summary>
    public string? ReferenceNode { get; set; }

    /// <summary>What the estimate rests on; by default the one that fits best.</summary>
    public DailyStatistic? Statistic { get; set; }

    /// <summary>Divides the days by the calendar in place of their shapes.</summary>
    public SummerSettings? Summer { get; set; }

    /// <summary>What to do with a node that lacks prices in the period.</summary>
    public IncompleteRule IncompleteNodes { get; set; } = IncompleteRule.Refuse;

    internal override void Complete(Findings findings)
    {
        if (Prices.File is null)
            findings.Refuse(PlaceOf(nameof(Prices)), "expected a 'file' that holds a series for each node.");
        if (Asset.Count != 1)
            findings.Refuse(Asset.PlaceOf(nameof(Asset.Count)), "one asset is valued at each node; remove 'count'.");
        if (Step is { } step && !AuctionSettings.Allows(step))
            findings.Refuse(
                PlaceOf(nameof(Step)),
                $"found {Steps.Format(step)}; expected 1min or more that divides an hour, such as 1h or 15min."
            );
    }

    internal override IStudy Prepare(StudyInputs inputs)
    {
        Asset.LookUpTechnology(TechnologiesSettings.Catalogue(Technologies, inputs), inputs.Findings);
        var input = ScreeningInput.Read(this, inputs);
        var days = input.Timeline.Days();
        return new ScreeningStudy(
            this,
            input,
            new NodeValuation(
                Asset.ToAssets().Single(),
                new SolverOptions(Solver),
                input.Timeline.StepHours,
                [.. days.Select(day => day.End)]
            )
        );
    }
}

/// <summary>Days of the year, both included. A summer that starts after it ends runs through the new year.</summary>
internal sealed class SummerSettings : Section
{
    [Bounds(1, 366)]
    public required int FromDay { get; set; }

    [Bounds(1, 366)]
    public required int ToDay { get; set; }

    internal bool Holds(LocalDate date) =>
        FromDay <= ToDay
            ? date.DayOfYear >= FromDay && date.DayOfYear <= ToDay
            : date.DayOfYear >= FromDay || date.DayOfYear <= ToDay;
}

internal enum IncompleteRule
{
    Refuse,
    Skip,
}

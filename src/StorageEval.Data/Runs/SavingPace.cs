using System.Diagnostics;
using StorageEval.Core.Input;

namespace StorageEval.Data.Runs;

/// <summary>Decides when to save: every second at first, down to once a minute in a long run, and seldom enough to cost little.</summary>
internal class SavingPace
{
    public const double CostShare = 0.04;

    /// <summary>Fixes the time between saves instead, whatever they cost.</summary>
    public const string Variable = "STORAGEEVAL_CHECKPOINT_SECONDS";

    private const double ShortestSeconds = 1;
    private const double LongestSeconds = 60;
    private const double ShareOfRunAtRisk = 0.01;
    private const double MaxFixedSeconds = 86_400;

    private readonly Stopwatch _age = Stopwatch.StartNew();
    private readonly double? _fixedSeconds = FixedSeconds();
    private double _dueSeconds = FixedSeconds() ?? ShortestSeconds;

    public virtual bool IsDue => _age.Elapsed.TotalSeconds >= _dueSeconds;

    public void Saved(TimeSpan cost)
    {
        var age = _age.Elapsed.TotalSeconds;
        _dueSeconds =
            age
            + (
                _fixedSeconds
                ?? Math.Max(
                    Math.Clamp(ShareOfRunAtRisk * age, ShortestSeconds, LongestSeconds),
                    cost.TotalSeconds / CostShare
                )
            );
    }

    private static double? FixedSeconds() =>
        Environment.GetEnvironmentVariable(Variable) switch
        {
            null or "" => null,
            var text when double.TryParse(text, out var seconds) && seconds is >= 0 and <= MaxFixedSeconds => seconds,
            var text => throw new InputException(
                new Place(Variable),
                $"found {Spelling.Quote(text)}; expected seconds from 0 to {MaxFixedSeconds:N0}."
            ),
        };
}

namespace StorageEval.Markets.Supply.Grid.Audit;

/// <summary>The audit's own count of how long a generator has been on or off.</summary>
internal static class UnitHistory
{
    /// <summary>
    /// For each step, the unit as it enters that step. Null in the first if its earlier state is unknown.
    /// </summary>
    public static EarlierState?[] BeforeEachStep(ClearedGrid day, int unit)
    {
        var states = new EarlierState?[day.Intervals.Length];
        if (day.Before.Units[unit] is { } initial)
            states[0] = new EarlierState(initial.IsOn, initial.Hours, initial.Mw);

        // The hour, from the day's start, of the last start or stop.
        var changeHour = -(states[0]?.Hours ?? double.PositiveInfinity);
        for (var step = 0; step + 1 < states.Length; step++)
        {
            var interval = day.Intervals[step];
            if (states[step] is { } earlier && earlier.WasOn != interval.IsOn[unit])
                changeHour = step * day.StepHours;
            var endHour = (step + 1) * day.StepHours;
            states[step + 1] = new EarlierState(interval.IsOn[unit], endHour - changeHour, interval.UnitMw[unit]);
        }

        return states;
    }
}

/// <summary>Whether a unit was on in the last step, for how long it had been so at its end, and its output.</summary>
internal readonly record struct EarlierState(bool WasOn, double Hours, double Mw);

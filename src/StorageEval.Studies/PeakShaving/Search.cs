namespace StorageEval.Studies.PeakShaving;

internal static class Search
{
    private const int GridIntervals = 40;
    private const int Narrowings = 60;

    /// <summary>Where a function of one number is highest: the best point of a grid, refined between its neighbours.</summary>
    public static double Best(double from, double to, Func<double, double> value)
    {
        var spacing = (to - from) / GridIntervals;
        var onGrid = Enumerable
            .Range(0, GridIntervals + 1)
            .Select(index => index == GridIntervals ? to : from + (index * spacing))
            .MaxBy(value);
        var (low, high) = (Math.Max(from, onGrid - spacing), Math.Min(to, onGrid + spacing));
        for (var narrowing = 0; narrowing < Narrowings; narrowing++)
        {
            var third = (high - low) / 3;
            (low, high) = value(low + third) < value(high - third) ? (low + third, high) : (low, high - third);
        }

        return value(high) > value(onGrid) ? high : onGrid;
    }
}

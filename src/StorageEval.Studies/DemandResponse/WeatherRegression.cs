namespace StorageEval.Studies.DemandResponse;

/// <summary>
/// Least squares for one season's ln(load) = intercept + b1 T + b2 T² + b3 T RH, where each slot has its own slopes and
/// all share the intercept. The slopes are partialled out slot by slot (Frisch-Waugh), which leaves the intercept alone.
/// </summary>
internal sealed class WeatherRegression
{
    private const int LeastHoursInSlot = 8;

    private readonly Dictionary<int, SlotFit> _slots;
    private readonly double _intercept;
    private readonly double _highestKw;

    public WeatherRegression(IEnumerable<(HourOfWeather Hour, double LoadKw)> season)
    {
        _slots = season
            .GroupBy(sample => sample.Hour.Slot)
            .Where(slot => slot.Count(sample => sample.LoadKw > 0) >= Math.Max(LeastHoursInSlot, slot.Count() * 0.9))
            .ToDictionary(slot => slot.Key, slot => new SlotFit([.. slot.Where(sample => sample.LoadKw > 0)]));
        var unexplained = _slots.Values.Sum(slot => Dot(slot.Ones.Rest, slot.Ones.Rest));
        _intercept =
            unexplained > 1e-12 ? _slots.Values.Sum(slot => Dot(slot.Ones.Rest, slot.Logs.Rest)) / unexplained : 0;
        _highestKw = season.Max(sample => sample.LoadKw);
    }

    /// <summary>Null where the slot has no fit. An exponential runs away outside the data, so the season's highest load caps it.</summary>
    public double? Predict(HourOfWeather hour) =>
        _slots.TryGetValue(hour.Slot, out var slot)
            ? Math.Min(
                _highestKw,
                Math.Exp(
                    _intercept + Dot(Terms(hour), slot.Logs.Slopes) - (_intercept * Dot(Terms(hour), slot.Ones.Slopes))
                )
            )
            : null;

    private static double[] Terms(HourOfWeather hour) =>
        [hour.TemperatureF, hour.TemperatureF * hour.TemperatureF, hour.TemperatureF * hour.Humidity];

    private static double Dot(double[] first, double[] second) => first.Zip(second, (one, other) => one * other).Sum();

    /// <summary>A column as the weather terms times <paramref name="Slopes"/>, plus a rest that they do not explain.</summary>
    private sealed record Split(double[] Rest, double[] Slopes)
    {
        public Split Less(double share, Split other) =>
            new(
                [.. Rest.Zip(other.Rest, (mine, theirs) => mine - (share * theirs))],
                [.. Slopes.Zip(other.Slopes, (mine, theirs) => mine - (share * theirs))]
            );
    }

    /// <summary>Gram-Schmidt on one slot's terms, dropping any that the earlier ones already explain.</summary>
    private sealed class SlotFit
    {
        private const int TermCount = 3;

        private readonly List<Split> _basis = [];

        public SlotFit((HourOfWeather Hour, double LoadKw)[] samples)
        {
            for (var term = 0; term < TermCount; term++)
            {
                double[] column = [.. samples.Select(sample => Terms(sample.Hour)[term])];

                // Each vector of the basis is a split of zero: the term, less once that term.
                var direction = Reduce(
                    new Split(column, [.. Enumerable.Range(0, TermCount).Select(index => index == term ? -1.0 : 0)])
                );
                if (Dot(direction.Rest, direction.Rest) > 1e-14 * Dot(column, column))
                    _basis.Add(direction);
            }

            Ones = Reduce(new Split([.. samples.Select(_ => 1.0)], new double[TermCount]));
            Logs = Reduce(new Split([.. samples.Select(sample => Math.Log(sample.LoadKw))], new double[TermCount]));
        }

        public Split Ones { get; }

        public Split Logs { get; }

        private Split Reduce(Split column) =>
            _basis.Aggregate(column, (left, direction) =>
                left.Less(Dot(left.Rest, direction.Rest) / Dot(direction.Rest, direction.Rest), direction)
            );
    }
}

namespace StorageEval.Reports;

/// <summary>
/// Averages rows over time, in bins that widen as needed so that a report's size does not grow with the run.
/// </summary>
/// <param name="columns">How many values a row has.</param>
internal sealed class TimeBins(int columns)
{
    /// <summary>Enough for every hour of a leap year.</summary>
    public const int MaxBins = 9000;

    private const long Hour = 3600;
    private const long Day = 24 * Hour;

    private readonly Dictionary<int, Bin> _hoursOfDay = [];
    private Dictionary<long, Bin> _bins = [];
    private DateTimeOffset? _origin;
    private TimeSpan? _step;
    private long _seconds = 1;

    /// <summary>A sentence for the chart's note, if the bins are wider than the rows' own intervals.</summary>
    public string Averaging
    {
        get
        {
            if (_seconds == 1)
                return "";
            var width = _seconds == Hour ? "each hour" : $"{_seconds / Hour} hours";
            return $" Averaged over {width}; the tables hold every interval.";
        }
    }

    public IReadOnlyList<DateTimeOffset> Starts => [.. _bins.OrderBy(bin => bin.Key).Select(bin => bin.Value.Start)];

    /// <summary>Where to draw values that hold as each row's interval ends: the mean of a bin's ends.</summary>
    public IReadOnlyList<DateTimeOffset> Ends
    {
        get
        {
            var starts = Starts;
            var step = _step ?? TimeSpan.Zero;
            if (_seconds > step.TotalSeconds)
            {
                var toMeanEnd = (TimeSpan.FromSeconds(_seconds) + step) / 2;
                return [.. starts.Select(start => start + toMeanEnd)];
            }

            var ends = new DateTimeOffset[starts.Count];
            for (var index = 0; index < ends.Length; index++)
            {
                // The next start is the same instant as this end, but has the right offset if the clock has changed.
                var end = starts[index] + step;
                var isFollowed = index + 1 < starts.Count && starts[index + 1] == end;
                ends[index] = isFollowed ? starts[index + 1] : end;
            }

            return ends;
        }
    }

    /// <summary>The local hours of the day that have rows.</summary>
    public IReadOnlyList<string> Hours => [.. _hoursOfDay.Keys.Order().Select(hour => $"{hour:00}:00")];

    /// <summary>Takes rows in the order of time.</summary>
    public void Add(DateTimeOffset start, params ReadOnlySpan<double> row)
    {
        _origin ??= start;
        _step ??= start > _origin ? start - _origin : null;
        Find(_bins, KeyOf(start), start).Add(row, 1);
        Find(_hoursOfDay, start.Hour, start).Add(row, 1);
        while (_bins.Count > MaxBins)
            Widen();
    }

    public IReadOnlyList<double> Means(int column, double factor = 1) => Means(_bins, column, factor);

    public IReadOnlyList<double> MeansByHour(int column) => Means(_hoursOfDay, column, 1);

    // Six decimals keep the page small, and still show a single watt.
    private static double[] Means<TKey>(Dictionary<TKey, Bin> bins, int column, double factor)
        where TKey : notnull =>
        [
            .. bins.OrderBy(bin => bin.Key)
                .Select(bin => Math.Round(factor * bin.Value.Sums[column] / bin.Value.Rows, 6)),
        ];

    private long KeyOf(DateTimeOffset start) => (long)(start - _origin!.Value).TotalSeconds / _seconds;

    private Bin Find<TKey>(Dictionary<TKey, Bin> bins, TKey key, DateTimeOffset start)
        where TKey : notnull
    {
        if (!bins.TryGetValue(key, out var bin))
        {
            bin = new Bin(start, new double[columns]);
            bins[key] = bin;
        }

        return bin;
    }

    /// <summary>Each width is a multiple of the last, so that bins merge whole.</summary>
    private void Widen()
    {
        _seconds = _seconds switch
        {
            1 => Hour,
            Hour => 3 * Hour,
            >= Day => 7 * _seconds,
            _ => 2 * _seconds,
        };
        Dictionary<long, Bin> wider = [];
        foreach (var bin in _bins.Values.OrderBy(bin => bin.Start))
            Find(wider, KeyOf(bin.Start), bin.Start).Add(bin.Sums, bin.Rows);
        _bins = wider;
    }

    private sealed record Bin(DateTimeOffset Start, double[] Sums)
    {
        public long Rows { get; private set; }

        public void Add(ReadOnlySpan<double> sums, long rows)
        {
            for (var column = 0; column < Sums.Length; column++)
                Sums[column] += sums[column];
            Rows += rows;
        }
    }
}

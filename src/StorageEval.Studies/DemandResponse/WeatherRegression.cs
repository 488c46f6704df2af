using MathNet.Numerics.LinearAlgebra;

namespace StorageEval.Studies.DemandResponse;

/// <summary>
/// Least squares for one season's ln(load) = intercept + b1 T + b2 T² + b3 T RH, where each slot has its own slopes and
/// all share the intercept. The slopes are partialled out slot by slot (Frisch-Waugh), which leaves the intercept
/// alone.
/// </summary>
internal sealed class WeatherRegression
{
    private const int LeastHoursInSlot = 8;
    private const double LeastShareWithLoad = 0.9;

    // Below this sum of squares, the weather terms explain a constant and no intercept can be told from them.
    private const double LeastUnexplained = 1e-12;

    private readonly Dictionary<int, SlotFit> _slots;
    private readonly double _intercept;
    private readonly double _highestKw;

    public WeatherRegression(IEnumerable<(HourOfWeather Hour, double LoadKw)> season)
    {
        _slots = season
            .GroupBy(sample => sample.Hour.Slot)
            .Where(HasEnoughLoad)
            .ToDictionary(slot => slot.Key, slot => new SlotFit([.. slot.Where(sample => sample.LoadKw > 0)]));
        var unexplained = _slots.Values.Sum(slot => slot.Ones.Residuals.DotProduct(slot.Ones.Residuals));
        var together = _slots.Values.Sum(slot => slot.Ones.Residuals.DotProduct(slot.Logs.Residuals));
        _intercept = unexplained > LeastUnexplained ? together / unexplained : 0;
        _highestKw = season.Max(sample => sample.LoadKw);
    }

    /// <summary>
    /// Null where the slot has no fit. An exponential runs away outside the data, so the season's highest load caps it.
    /// </summary>
    public double? Predict(HourOfWeather hour)
    {
        if (!_slots.TryGetValue(hour.Slot, out var slot))
            return null;
        var logKw = _intercept + slot.Logs.At(hour) - (_intercept * slot.Ones.At(hour));
        return Math.Min(_highestKw, Math.Exp(logKw));
    }

    private static bool HasEnoughLoad(IEnumerable<(HourOfWeather Hour, double LoadKw)> slot) =>
        slot.Count(sample => sample.LoadKw > 0) >= Math.Max(LeastHoursInSlot, slot.Count() * LeastShareWithLoad);

    private static double[] TermsOf(HourOfWeather hour) =>
        [hour.TemperatureF, hour.TemperatureF * hour.TemperatureF, hour.TemperatureF * hour.Humidity];

    /// <summary>A column regressed on some of the weather terms, with no intercept.</summary>
    private sealed record ColumnFit(List<int> Terms, double[] Slopes, Vector<double> Residuals)
    {
        public double At(HourOfWeather hour)
        {
            var values = TermsOf(hour);
            return Terms.Zip(Slopes, (term, slope) => values[term] * slope).Sum();
        }
    }

    /// <summary>One slot's regressions, without any term that the earlier ones already explain.</summary>
    private sealed class SlotFit
    {
        // A term is explained if the earlier ones leave less than this share of its length.
        private const double ExplainedShare = 1e-7;

        private readonly Matrix<double> _weather;
        private readonly List<int> _terms = [];

        public SlotFit((HourOfWeather Hour, double LoadKw)[] samples)
        {
            _weather = Matrix<double>.Build.DenseOfRowArrays(samples.Select(sample => TermsOf(sample.Hour)));
            foreach (var (term, column) in _weather.EnumerateColumnsIndexed())
            {
                if (Regress(column).Residuals.L2Norm() > ExplainedShare * column.L2Norm())
                    _terms.Add(term);
            }

            Ones = Regress(Vector<double>.Build.Dense(samples.Length, 1));
            Logs = Regress(Vector<double>.Build.DenseOfEnumerable(samples.Select(sample => Math.Log(sample.LoadKw))));
        }

        public ColumnFit Ones { get; }

        public ColumnFit Logs { get; }

        private ColumnFit Regress(Vector<double> column)
        {
            if (_terms.Count == 0)
                return new ColumnFit([], [], column);
            var terms = Matrix<double>.Build.DenseOfColumnVectors(_terms.Select(term => _weather.Column(term)));
            var slopes = terms.QR().Solve(column);
            return new ColumnFit([.. _terms], [.. slopes], column - (terms * slopes));
        }
    }
}

using StorageEval.Core.Assets;
using StorageEval.Core.Numerics;
using StorageEval.Optimization.Sizing;

namespace StorageEval.Studies.Sizing;

/// <summary>
/// The sizes that one technology may have, each with the reserve that a survivability target asks of it.
/// </summary>
internal sealed class SizeSpace
{
    private readonly Func<double, double> _findReserveKwh;
    private readonly Dictionary<double, double> _reservesKwh = [];
    private readonly double _usableShare;
    private readonly double _longestHours;

    /// <param name="range">The limits.</param>
    /// <param name="unit">One MW and one MWh of the technology.</param>
    /// <param name="reserveKwh">By power; it must not rise with it.</param>
    public SizeSpace(SizeRange range, StorageAsset unit, Func<double, double> reserveKwh)
    {
        _findReserveKwh = reserveKwh;
        _usableShare = unit.MaxMwh - unit.MinMwh;

        // Beyond this duration the store could not charge as fast as it leaks.
        _longestHours = unit.ChargeEfficiency / Math.Abs(Math.Log(unit.KeptOver(1)));
        Range = range with { MaxHours = Math.Min(range.MaxHours, _longestHours) };
        if (!Range.IsEmpty && !HoldsReserve(Range.MinKw))
            Range = Range with
            {
                MinKw = HoldsReserve(Range.MaxKw)
                    ? Bisection.LastWhere(HoldsReserve, Range.MaxKw, Range.MinKw)
                    : double.PositiveInfinity,
            };
    }

    /// <summary>Empty if no size will do.</summary>
    public SizeRange Range { get; }

    public bool NeedsStorage => ReserveKwh(0) > 0;

    public double ReserveKwh(double powerKw) =>
        _reservesKwh.TryGetValue(powerKw, out var known) ? known : _reservesKwh[powerKw] = _findReserveKwh(powerKw);

    public (double LeastKwh, double MostKwh) EnergiesAt(double powerKw) =>
        (Math.Max(Range.MinHours * powerKw, ReserveKwh(powerKw) / _usableShare), Range.MostKwh(powerKw));

    /// <summary>The allowed size nearest to this power and duration.</summary>
    public StorageSize Nearest(double powerKw, double hours)
    {
        powerKw = Math.Max(Range.MinKw, Math.Min(powerKw, Range.MaxKw));
        var (leastKwh, mostKwh) = EnergiesAt(powerKw);
        return new(powerKw, Math.Max(leastKwh, Math.Min(powerKw * hours, mostKwh)), ReserveKwh(powerKw));
    }

    /// <summary>A stated size with its reserve; null if it cannot hold that reserve, or make up for its leak.</summary>
    public StorageSize? Stated(StorageSize size) =>
        ReserveKwh(size.PowerKw) <= _usableShare * size.EnergyKwh && size.Hours <= _longestHours
            ? size with
            {
                ReserveKwh = ReserveKwh(size.PowerKw),
            }
            : null;

    private bool HoldsReserve(double powerKw) => ReserveKwh(powerKw) <= _usableShare * Range.MostKwh(powerKw);
}

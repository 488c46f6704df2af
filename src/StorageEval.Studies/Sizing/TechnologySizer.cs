using StorageEval.Core.Technologies;
using StorageEval.Optimization.Sizing;

namespace StorageEval.Studies.Sizing;

/// <summary>
/// Sizes one technology on time series, in cases that have the same dispatch and so learn from the same trials.
/// </summary>
internal sealed class TechnologySizer : IDisposable
{
    // A gap of this many times the search's tolerance is worth a warning.
    private const double NotableGap = 100;

    private readonly TimeSeriesSizing _study;
    private readonly Technology _technology;
    private readonly StoreOperation _operation;
    private readonly SizeSpace _space;
    private readonly StorageSize[] _compared;
    private readonly ResizableStore _store;
    private readonly ValueBound _value;
    private readonly Dictionary<StorageSize, OperatingYear> _years = [];
    private readonly CancellationToken _cancellation;

    public TechnologySizer(
        TimeSeriesSizing study,
        Technology technology,
        StoreOperation operation,
        SizeSpace space,
        CyclingTerms cycling,
        CancellationToken cancellation
    )
    {
        _study = study;
        _technology = technology;
        _operation = operation;
        _space = space;
        _cancellation = cancellation;
        _compared = [.. study.Compared.Select(space.Stated).OfType<StorageSize>()];
        StorageSize[] large = [.. _compared, new(space.Range.MaxKw, space.Range.MostKwh(space.Range.MaxKw))];
        _store = new(
            operation.Conditions,
            operation.AssetOf(new(large.Max(size => size.PowerKw), large.Max(size => size.EnergyKwh))),
            cycling,
            space.NeedsStorage
        );
        _value = new(_store.Try, cancellation);
    }

    public Sized Size(Sensitivity changes)
    {
        var terms = new ProjectTerms(_study.Finance, _technology, changes);
        var isBase = changes.Name == Sensitivity.Base.Name;
        var search = new SizeSearch(_space, _value, (size, value) => terms.Npv(size, value / _study.Years));
        var (size, bound) = search.Best();
        var year = YearOf(size);
        var best = terms.Appraise(year);
        var (breakEvenKwh, curve) = best.Npv > 0 ? search.BreakEven(size, drawsCurve: isBase) : (null, []);
        var mayBeBuilt = _space.NeedsStorage || Math.Max(bound, best.Npv) > 0;
        OperatingYear[] years = [year, .. _compared.Select(YearOf)];
        return new(changes.Name, _technology.Name, best, [.. years.Skip(1).Select(terms.Appraise)])
        {
            IsRequired = _space.NeedsStorage,
            BreakEvenKwh = breakEvenKwh,
            BreakEvenCostShare = BreakEvenCosts.Share(share =>
                new ProjectTerms(_study.Finance, _technology, changes, share).Appraise(year).Npv
            ),
            Gap = Math.Abs(bound - best.Npv),
            Curve =
            [
                .. curve
                    .Where(point => point.Npv > -best.Npv / 2)
                    .Append(new(size.EnergyKwh, best.Npv))
                    .DistinctBy(point => point.EnergyKwh)
                    .OrderBy(point => point.EnergyKwh),
            ],
            Dispatch = isBase ? year.Dispatch : null,
            Warnings =
            [
                .. Warnings(
                    isOff: mayBeBuilt && Math.Abs(bound - best.Npv) > NotableGap * search.Tolerance(size, best.Npv)
                ),
            ],
            AuditChecks = years.Sum(one => one.AuditChecks),
            AuditViolations = [.. years.SelectMany(one => one.AuditViolations)],
        };
    }

    public void Dispose() => _store.Dispose();

    private OperatingYear YearOf(StorageSize size)
    {
        _cancellation.ThrowIfCancellationRequested();
        if (_years.TryGetValue(size, out var known))
            return known;
        var (schedule, bills) = _store.Run(size);
        return _years[size] = _operation.YearOf(size, schedule, bills);
    }

    private IEnumerable<string> Warnings(bool isOff)
    {
        if (_store.HasWholeNumbers || !_value.IsConcave)
            yield return "Falling block prices, or export credits above the price of imports, "
                + "can give NPV several peaks, so a size may be the best only among its neighbours. "
                + "Check others with 'compare'.";
        if (_operation.SplitsCredit)
        {
            yield return "Months are planned apart here, and each may count on the same net-metering credit. "
                + "Every NPV shown can be earned, but the size found may be "
                + "too large, and so may lose money where a smaller one would pay. Try smaller sizes with 'compare', "
                + "and value the best with 'horizon: all'.";
        }

        if (isOff)
            yield return $"For {_technology.Name} the NPV reported differs from the one that guided the search by "
                + "over 1%, so the size is approximate; see the column 'gap'.";
        if (_compared.Length < _study.Compared.Length)
            yield return $"Sizes in 'compare' at which {_technology.Name} misses the survivability target, "
                + "or leaks faster than it can charge, are left out.";
    }
}

using StorageEval.Core.Grids;
using StorageEval.Core.Results;
using StorageEval.Markets.Supply.Grid;

namespace StorageEval.Studies.Market;

/// <summary>Writes each line's flow, limits and shadow prices, by interval and in all.</summary>
internal sealed class LineTables : IDisposable
{
    private readonly IResultTables _tables;
    private readonly PowerGrid _grid;
    private readonly bool _hasContingencies;
    private readonly Line[] _lines;
    private readonly IResultTable? _flows;

    public LineTables(IResultTables tables, GridSetup setup, bool writesIntervals)
    {
        _tables = tables;
        _grid = setup.Grid;
        _hasContingencies = setup.Rules.SurvivesOutages;
        _lines =
        [
            .. _grid.Branches.Select(line => new Line(
                line.Name,
                line.From,
                line.To,
                line.MinMw,
                line.MaxMw,
                line.EmergencyMw
            )),
            .. _grid.DcLines.Select(line => new Line(line.Name, line.From, line.To, line.MinMw, line.MaxMw)),
        ];
        if (!writesIntervals || _lines.Length == 0)
            return;

        string[] afterOutage = _hasContingencies
            ? ["emergency_limit_mw", "contingency_shadow_price", "contingency"]
            : [];
        _flows = tables.Create(
            "flows",
            ["interval_start", "market", "line", "mw", "limit_mw", "shadow_price", .. afterOutage]
        );
    }

    public void Add(string stamp, string market, GridInterval interval)
    {
        if (_flows is null)
            return;

        var binding = BindingLimit.In(interval, _grid).ToLookup(limit => limit.Line);
        foreach (var (index, line) in _lines.Index())
        {
            var mw = interval.LineMw(index);
            var normal = binding[index].FirstOrDefault(limit => limit.Outage is null);
            var limitMw = normal?.LimitMw ?? (mw < 0 ? -line.MinMw : line.MaxMw);
            var afterOutage = _hasContingencies ? ContingencyCells(line, binding[index]) : [];
            _flows.Add([stamp, market, line.Name, mw, Finite(limitMw), normal?.ShadowPrice ?? 0, .. afterOutage]);
        }
    }

    public void AddTotals(GridAccounts accounts)
    {
        if (_lines.Length == 0)
            return;

        string[] afterOutage = _hasContingencies ? ["emergency_limit_mw", "mean_contingency_shadow_price"] : [];
        using var table = _tables.Create(
            "lines",
            [
                "line",
                "from_bus",
                "to_bus",
                "limit_mw",
                "peak_mw",
                "hours_at_limit",
                "congestion_rent",
                "mean_shadow_price",
                "constraint_rent",
                .. afterOutage,
            ]
        );
        var mostCongestedFirst = _lines
            .Index()
            .OrderByDescending(line => accounts.Lines[line.Index].HoursAtLimit)
            .ThenByDescending(line => accounts.Limits?[line.Index].ContingencyShadowPriceHours);
        foreach (var (index, line) in mostCongestedFirst)
        {
            var use = accounts.Lines[index];
            var limits = accounts.Limits?[index];
            Cell[] contingency = _hasContingencies
                ? [Finite(line.EmergencyMw), limits?.ContingencyShadowPriceHours / accounts.Hours]
                : [];
            table.Add([
                line.Name,
                _grid.Buses[line.From].Name,
                _grid.Buses[line.To].Name,
                Finite(line.MaxMw),
                use.PeakMw,
                use.HoursAtLimit,
                use.CongestionRent,
                limits?.ShadowPriceHours / accounts.Hours,
                limits?.Rent,
                .. contingency,
            ]);
        }
    }

    public void Dispose() => _flows?.Dispose();

    private static double? Finite(double limitMw) => double.IsFinite(limitMw) ? limitMw : null;

    /// <summary>Where several outages bind a line, their shadow prices are added up and the dearest is named.</summary>
    private Cell[] ContingencyCells(Line line, IEnumerable<BindingLimit> binding)
    {
        var afterOutages = binding.Where(limit => limit.Outage is not null).ToList();
        var dearest = afterOutages.MaxBy(limit => limit.ShadowPrice)?.Outage;
        var lostLine = dearest is { } outage ? _lines[outage.LostBranch].Name : null;
        return [Finite(line.EmergencyMw), afterOutages.Sum(limit => limit.ShadowPrice), lostLine];
    }

    private sealed record Line(
        string Name,
        int From,
        int To,
        double MinMw,
        double MaxMw,
        double EmergencyMw = double.PositiveInfinity
    );
}

using NodaTime;
using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Common.Trading;

/// <summary>The grid that a scenario names, with the scenario's changes, and its series before they are laid on the period.</summary>
internal sealed class GridSource
{
    private const double DefaultResponseMinutes = 10;

    private static readonly LocalDate UndatedDay = new(2001, 1, 1);

    private readonly GridSettings _settings;
    private readonly StudyInputs _inputs;
    private readonly bool _hasRealTime;

    public GridSource(GridSettings settings, bool hasRealTime, StudyInputs inputs)
    {
        (_settings, _hasRealTime, _inputs) = (settings, hasRealTime, inputs);
        var grid = settings.Reserves.Aggregate(
            Without(settings.Path is { } path ? ReadFiles(path) : ReadZone()),
            WithReserve
        );
        Grid = grid with
        {
            ReferenceBus = settings.ReferenceBus is { } name
                ? GridFleet.BusIndex(grid, name, settings.PlaceOf(nameof(settings.ReferenceBus)))
                : grid.ReferenceBus,
        };
        foreach (var plant in grid.Renewables.Where(plant => plant.IsSolarThermal()))
            inputs.Findings.Warn(
                $"The solar thermal plant {Spelling.Quote(plant.Name)} follows its inflow; its heat store and start "
                    + "cost are left out."
            );
    }

    public PowerGrid Grid { get; }

    public List<InputSeries> Forecasts { get; } = [];

    /// <summary>One for each forecast.</summary>
    public List<InputSeries> Actuals { get; } = [];

    /// <summary>For a snapshot or a case of fixed length: its start, and how many hours it has.</summary>
    public (Instant Start, int Hours)? Undated { get; private set; }

    private PowerGrid ReadFiles(InputPath path)
    {
        var file = _inputs.Files.Read<GridFile>(path, _inputs.Findings);
        var day = file.FirstDay ?? _inputs.Scenario.Period?.From ?? UndatedDay;
        var start = day.AtMidnight().InZoneLeniently(_inputs.Scenario.Timezone ?? DateTimeZone.Utc).ToInstant();
        if (file.FirstDay is null)
            Undated = (start, file.DayAhead.FirstOrDefault()?.Values.Length ?? 1);
        Forecasts.AddRange(file.DayAhead.Select(Dated));
        Actuals.AddRange(
            _hasRealTime && Undated is null
                ? _inputs.Files.Read<GridActuals>(path, _inputs.Findings).Series.Select(Dated)
                : Forecasts
        );
        return file.Grid;

        InputSeries Dated(GridSeries series) =>
            new(
                new SeriesSettings { Written = _settings.Written, File = [path] },
                new TimeSeries(start, Duration.FromSeconds(series.StepSeconds), series.Values),
                _inputs.Findings
            );
    }

    private PowerGrid ReadZone()
    {
        var units = _settings.Generators!.Read(_inputs);
        var load = Add(_settings.LoadMw!, _settings.ActualLoadMw, "the load");
        var zone = new GridBuilder([(new Bus("system", load), _settings.Place)], _inputs.Findings);
        foreach (var unit in units)
            zone.Add(ToGenerator(unit), unit.MinMw, unit.MaxMw, unit.Place);
        foreach (var plant in (_settings.Renewables ?? []).OrderBy(plant => plant.Name, StringComparer.Ordinal))
            zone.Add(
                new Renewable(
                    plant.Name,
                    0,
                    plant.Name,
                    new Profile(0),
                    Add(plant.AvailableMw, plant.ActualMw, Spelling.Quote(plant.Name))
                ),
                plant.Place
            );
        return zone.Build(null, _settings.Place);
    }

    private static Generator ToGenerator(GeneratorSettings unit)
    {
        var rampPerHour = unit.RampMwPerHour ?? double.PositiveInfinity;
        CostPoint[] curve =
        [
            new(0, unit.NoLoadCostPerHour),
            new(unit.MaxMw, unit.NoLoadCostPerHour + (unit.CostPerMwh * unit.MaxMw), unit.Co2TonnesPerMwh * unit.MaxMw),
        ];

        // A unit that can stand at zero for nothing needs no decision.
        var idlesFree = unit is { MinMw: 0, NoLoadCostPerHour: 0, StartCost: 0 };
        return new Generator(unit.Name, 0, curve)
        {
            Category = unit.Category,
            QuadraticCost = unit.QuadraticCost,
            Starts = [new StartCost(0, unit.StartCost)],
            MinUpHours = unit.MinUpHours,
            MinDownHours = unit.MinDownHours,
            RampUpMwPerHour = rampPerHour,
            RampDownMwPerHour = rampPerHour,
            StartLimitMw = Math.Max(unit.MinMw, rampPerHour),
            StopLimitMw = Math.Max(unit.MinMw, rampPerHour),
            MustRun = unit.MustRun || idlesFree,
            Initial = unit.InitialMw is { } mw ? new UnitState(mw > 0 || idlesFree, UnitState.LongAgoHours, mw) : null,
        };
    }

    /// <param name="forecast">The day-ahead series.</param>
    /// <param name="actual">The real-time series, if there is one.</param>
    /// <param name="name">What to call it if real time has to do without; null if that needs no mention.</param>
    private Profile Add(SeriesSettings forecast, SeriesSettings? actual, string? name)
    {
        if (actual is not null && !_hasRealTime)
            _inputs.Findings.Refuse(
                actual.Place,
                "actual values are used only in real time; add 'real_time: {}' to the market, or remove them."
            );
        if (actual is null && _hasRealTime && name is not null)
            _inputs.Findings.Warn($"Real time uses the day-ahead values for {name}, which has no actual series.");
        var expected = _inputs.Read(forecast, Quantity.PowerMw);
        var found = actual is null ? expected : _inputs.Read(actual, Quantity.PowerMw);
        _inputs.Findings.ThrowIfRefused();
        Forecasts.Add(expected!);
        Actuals.Add(found!);
        return new Profile(1, Forecasts.Count - 1);
    }

    private PowerGrid Without(PowerGrid grid)
    {
        var (names, excluded) = (new List<string>(), _settings.Exclude.ToHashSet());
        var kept = grid with
        {
            Generators = Array.FindAll(grid.Generators, unit => Keeps(unit.Name, unit.Category)),
            Renewables = Array.FindAll(grid.Renewables, plant => Keeps(plant.Name, plant.Category)),
            Reserves = Array.FindAll(grid.Reserves, product => Keeps(product.Name)),
        };
        foreach (var unknown in _settings.Exclude.Except(names))
        {
            var advice = Spelling.Nearest(unknown, names) is { } nearest ? $" Did you mean '{nearest}'?" : "";
            _inputs.Findings.Refuse(
                _settings.PlaceOf(nameof(_settings.Exclude)),
                $"the grid has no unit, category or reserve product {Spelling.Quote(unknown)}.{advice}"
            );
        }

        return kept;

        bool Keeps(params string[] known)
        {
            names.AddRange(known);
            return !known.Any(excluded.Contains);
        }
    }

    /// <summary>A product that the grid has is changed. A new one is open to every generator and bus.</summary>
    private PowerGrid WithReserve(PowerGrid grid, GridReserveSettings reserve)
    {
        var known = Array.Find(grid.Reserves, product => product.Name == reserve.Name);
        if (known is null && reserve.RequirementMw is null && reserve.DemandCurve is null)
        {
            var names =
                grid.Reserves.Length == 0 ? "none" : string.Join(", ", grid.Reserves.Select(product => product.Name));
            throw new InputException(
                reserve.Place,
                $"{Spelling.Quote(reserve.Name)} is not among the grid's reserves ({names}), so it needs "
                    + "'requirement_mw' or a 'demand_curve'."
            );
        }

        var product = known
            ?? new ReserveProduct(reserve.Name, IsUp: true, new Profile(0), [.. Enumerable.Range(0, grid.Buses.Length)])
            {
                ResponseMinutes = DefaultResponseMinutes,
            };
        product = product with
        {
            IsUp = reserve.Direction is { } direction ? direction == ReserveDirection.Up : product.IsUp,
            Requirement = reserve.RequirementMw is { } series ? Add(series, null, null) : product.Requirement,
            ResponseMinutes = reserve.ResponseMinutes ?? product.ResponseMinutes,
            ShortagePrice = reserve.ShortagePrice ?? product.ShortagePrice,
            SustainHours = reserve.SustainHours ?? product.SustainHours,
            DemandCurve = reserve.DemandCurve?.Select(step => new ReserveStep(step.Mw, step.Price)).ToArray(),
        };
        var hasRequirement = known is not null || reserve.RequirementMw is not null;
        if (hasRequirement && reserve.DemandCurve is [var first, ..] && first.Price >= product.ShortagePrice)
            throw new InputException(
                first.PlaceOf(nameof(first.Price)),
                "reserve beyond the requirement must be worth less than the requirement, whose 'shortage_price' is "
                    + $"{product.ShortagePrice}; lower this price or raise that one."
            );
        return grid with
        {
            Reserves =
            [
                .. grid
                    .Reserves.Where(other => other != known)
                    .Append(product)
                    .OrderBy(one => one.Name, StringComparer.Ordinal),
            ],
            Generators = known is null
                ? Array.ConvertAll(grid.Generators, unit => unit with { Reserves = [.. unit.Reserves, reserve.Name] })
                : grid.Generators,
        };
    }
}

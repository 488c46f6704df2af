using StorageEval.Core.Input;

namespace StorageEval.Core.Grids;

/// <summary>
/// Checks a grid's parts as a reader finds them, and puts them in an order that does not depend on the file's.
/// </summary>
internal sealed class GridBuilder
{
    public const double MaxMw = 1e7;
    public const double MaxCost = 1e12;
    public const int MaxCurvePoints = 200;
    private const int MaxPartsOfOneKind = 50_000;
    private const int BusesNamed = 8;

    // Beyond these, the solver's tolerances would swamp flows and prices.
    private const double LeastMwPerRadian = 1e-3;
    private const double MostMwPerRadian = 1e10;
    private const double MostCostPerMwh = 1e7;

    // What the rounding of a file's numbers can explain.
    private const double RoundingMw = 1e-6;
    private const double CostRoundingShare = 1e-5;

    // Shorter names first, so that bus 9 comes before bus 10.
    private static readonly Comparer<string> NameOrder = Comparer<string>.Create(
        (first, second) =>
            first.Length != second.Length ? first.Length - second.Length : string.CompareOrdinal(first, second)
    );

    private readonly Findings _findings;
    private readonly Bus[] _buses;
    private readonly Dictionary<string, int> _busIndexes;
    private readonly Dictionary<string, Branch> _branches = [];
    private readonly Dictionary<string, DcLine> _dcLines = [];
    private readonly Dictionary<string, Generator> _generators = [];
    private readonly Dictionary<string, Renewable> _renewables = [];
    private readonly Dictionary<string, ReserveProduct> _reserves = [];

    public GridBuilder(IEnumerable<(Bus Bus, Place Place)> buses, Findings findings)
    {
        _findings = findings;
        var named = new Dictionary<string, Bus>();
        foreach (var (bus, place) in buses)
            Add(named, bus.Name, bus, "buses", place);
        _buses = InOrder(named);
        _busIndexes = _buses.Index().ToDictionary(bus => bus.Item.Name, bus => bus.Index);
    }

    public int BusIndex(string name, Place place) =>
        _busIndexes.TryGetValue(name, out var index)
            ? index
            : throw new InputException(place, UnknownBus(name, _buses));

    public static string UnknownBus(string name, Bus[] buses) =>
        $"the grid has no bus {Spelling.Quote(name)}; its buses are {Listed([.. buses.Select(bus => bus.Name)])}.";

    public void Add(Branch branch, Place place)
    {
        if (branch.From == branch.To)
            throw new InputException(place, $"branch {Spelling.Quote(branch.Name)} starts and ends at the same bus.");
        if (Math.Abs(branch.MwPerRadian) is not (>= LeastMwPerRadian and <= MostMwPerRadian))
            throw new InputException(
                place,
                $"branch {Spelling.Quote(branch.Name)} has a reactance of zero or an extreme one; give a small "
                    + "one, such as 0.0001 per unit, or merge its buses."
            );
        if (branch.MinMw > branch.MaxMw)
            throw new InputException(
                place,
                $"no flow on branch {Spelling.Quote(branch.Name)} meets both its rating and its angle limits."
            );
        Add(_branches, branch.Name, branch, "branches", place);
    }

    public void Add(DcLine line, Place place)
    {
        var hasNoFiniteFlow = double.IsPositiveInfinity(line.MinMw) || double.IsNegativeInfinity(line.MaxMw);
        if (line.From == line.To || line.MinMw > line.MaxMw || hasNoFiniteFlow)
            throw new InputException(
                place,
                $"DC line {Spelling.Quote(line.Name)} must join two buses, and its least flow must not "
                    + "exceed its greatest."
            );
        Add(_dcLines, line.Name, line, "DC lines", place);
    }

    /// <summary>Takes a unit whose curve is as the file gives it, and fits that curve to the unit's range.</summary>
    public void Add(Generator unit, double minMw, double maxMw, Place place)
    {
        var problem = ProblemWithCosts(unit, minMw, maxMw) ?? ProblemWithRules(unit, minMw, maxMw);
        if (problem is not null)
            throw new InputException(place, $"unit {Spelling.Quote(unit.Name)} {problem}.");
        var curve = CostCurves.Between(unit.Curve, minMw, maxMw);
        var hull = CostCurves.ConvexHull(curve);
        if (curve.Any(point => LiesAbove(hull, point)))
            _findings.Warn(
                $"The marginal cost of unit {Spelling.Quote(unit.Name)} falls as its output rises; the convex "
                    + "curve just below its own is used."
            );
        RefuseTwin(_renewables, unit.Name, "units", place);
        Add(_generators, unit.Name, unit with { Curve = hull }, "units", place);
    }

    public void Add(Renewable plant, Place place)
    {
        RefuseTwin(_generators, plant.Name, "units", place);
        Add(_renewables, plant.Name, plant, "units", place);
    }

    public void Add(ReserveProduct product, Place place) =>
        Add(_reserves, product.Name, product, "reserve products", place);

    /// <summary>The grid, whose reference bus is by default its first.</summary>
    public PowerGrid Build(string? referenceBus, Place place)
    {
        if (_buses.Length == 0 || _generators.Count + _renewables.Count == 0)
            throw new InputException(place, "the grid needs at least one bus and one generator in service.");
        var acLinks = _branches.Values.Select(line => (line.From, line.To));
        var dcLinks = _dcLines.Values.Select(line => (line.From, line.To));
        var parts = Topology.Parts(_buses.Length, acLinks.Concat(dcLinks));
        var largest = parts.CountBy(part => part).MaxBy(part => part.Value).Key;
        string[] cutOff = [.. _buses.Where((_, bus) => parts[bus] != largest).Select(bus => bus.Name)];
        if (cutOff.Length > 0)
            throw new InputException(
                place,
                $"the grid has an island: no line in service joins bus {Listed(cutOff)} to the rest. Connect "
                    + "or remove what is cut off."
            );
        return new PowerGrid(
            _buses,
            referenceBus is null ? 0 : BusIndex(referenceBus, place),
            InOrder(_branches),
            InOrder(_dcLines),
            InOrder(_generators),
            InOrder(_renewables),
            InOrder(_reserves)
        );
    }

    private static bool LiesAbove(CostPoint[] curve, CostPoint point)
    {
        var excess = point.CostPerHour - CostCurves.At(curve, point.Mw).CostPerHour;
        return excess > CostRoundingShare * Math.Abs(point.CostPerHour);
    }

    private static string? ProblemWithCosts(Generator unit, double minMw, double maxMw)
    {
        if (minMw > maxMw)
            return $"has a minimum of {minMw} MW, above its maximum of {maxMw} MW";
        if (unit.Curve.Length is 0 or > MaxCurvePoints)
            return $"has {unit.Curve.Length} cost points; give 1 to {MaxCurvePoints}";
        if (unit.Curve.Length == 1 && minMw < maxMw)
            return "has one cost point but a range of outputs; give a cost at each end";

        var segments = unit.Curve.Zip(unit.Curve.Skip(1)).ToList();
        if (segments.Exists(ends => ends.First.Mw >= ends.Second.Mw))
            return "has cost points that are not in order of rising output";
        if (segments.Exists(ends => Math.Abs(CostCurves.Slope(ends.First, ends.Second)) > MostCostPerMwh))
            return "has a marginal cost beyond 10,000,000 per MWh";
        if (unit.QuadraticCost < 0)
            return "has a negative quadratic cost; it must be zero or more";

        if (unit.Starts.Length > MaxCurvePoints)
            return $"has {unit.Starts.Length} start costs; the limit is {MaxCurvePoints}";
        var startsAreOutOfOrder = unit
            .Starts.Zip(unit.Starts.Skip(1))
            .Any(pair => pair.First.HoursOff >= pair.Second.HoursOff || pair.First.Cost > pair.Second.Cost);
        return startsAreOutOfOrder ? "has start costs that do not rise with its time off" : null;
    }

    private static string? ProblemWithRules(Generator unit, double minMw, double maxMw)
    {
        if (Math.Min(unit.StartLimitMw, unit.StopLimitMw) < minMw - RoundingMw)
            return $"has a start-up or shut-down limit below its minimum of {minMw} MW";
        if (unit.Initial is not { } initial)
            return null;

        var isOutOfRange = initial.Mw < minMw - RoundingMw || initial.Mw > maxMw + RoundingMw;
        if (initial.IsOn && isOutOfRange)
            return $"begins at {initial.Mw} MW, outside its range of {minMw} to {maxMw} MW";
        var mustStayOff = !initial.IsOn && initial.Hours < unit.MinDownHours;
        if (unit.MustRun && mustStayOff)
            return $"must run, but begins with only {initial.Hours} of its {unit.MinDownHours} hours of minimum down "
                + "time behind it";
        return null;
    }

    private static string Listed(string[] names) =>
        string.Join(", ", names.Take(BusesNamed).Select(Spelling.Quote))
        + (names.Length > BusesNamed ? $" and {names.Length - BusesNamed:N0} more" : "");

    private static T[] InOrder<T>(Dictionary<string, T> parts) =>
        [.. parts.OrderBy(part => part.Key, NameOrder).Select(part => part.Value)];

    private static void RefuseTwin<T>(Dictionary<string, T> parts, string name, string kind, Place place)
    {
        if (parts.ContainsKey(name))
            throw new InputException(place, $"two {kind} are named {Spelling.Quote(name)}; give each its own name.");
    }

    private static void Add<T>(Dictionary<string, T> parts, string name, T part, string kind, Place place)
    {
        RefuseTwin(parts, name, kind, place);
        if (parts.Count == MaxPartsOfOneKind)
            throw new InputException(place, $"the grid has over {MaxPartsOfOneKind:N0} {kind}, which is the limit.");
        parts.Add(name, part);
    }
}

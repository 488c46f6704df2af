using StorageEval.Core.Grids;
using StorageEval.Core.Input;

namespace StorageEval.Data.Grids;

/// <summary>Reads a MATPOWER case as its DC optimal power flow sees it: one instant, with every unit in service running.</summary>
internal static class MatpowerCase
{
    private const double MaxMw = GridBuilder.MaxMw;
    private const int ReferenceType = 3;
    private const int IsolatedType = 4;
    private const double FullTurnDegrees = 360;

    private static readonly string[] UnusedExtensions = ["reserves", "if", "dclinecost", "softlims", "A", "N"];

    public static GridFile Read(MatpowerText text, Findings findings)
    {
        var baseRow = text.Required("baseMVA")[0];
        var baseMva = baseRow.Number(1, "baseMVA", MaxMw);
        if (baseMva <= 0 || baseRow.Cells.Length > 1)
            throw new InputException(baseRow.Place, "baseMVA must be one number above 0.");
        foreach (var field in text.Fields.Where(field => UnusedExtensions.Contains(field.Split('.')[0])))
            findings.Warn($"{Path.GetFileName(text.File)}: mpc.{field} is not used.");
        foreach (var rows in ((string[])["bus", "gen", "branch", "dcline"]).Select(text.Optional))
        {
            if (rows.Find(row => row.Cells.Length != rows[0].Cells.Length) is { } ragged)
                throw new InputException(
                    ragged.Place,
                    $"the row has {ragged.Cells.Length} values, but the first has {rows[0].Cells.Length}."
                );
        }

        var buses = text.Required("bus").ToLookup(row => row.Number(2, "the bus type", IsolatedType));
        var isolated = buses[IsolatedType].Select(row => row.Bus(1)).ToHashSet();
        var grid = new GridBuilder(
            buses
                .Where(type => type.Key != IsolatedType)
                .SelectMany(rows => rows)
                .Select(row =>
                    (
                        new Bus(row.Bus(1), new Profile(row.Number(3, "Pd", MaxMw)), row.Number(5, "Gs", MaxMw)),
                        row.Place
                    )
                ),
            findings
        );
        AddGenerators(text, grid, isolated);
        foreach (var (row, name) in Links(text.Optional("branch"), 11, isolated, ""))
            grid.Add(Branch(row, name, baseMva, grid, findings), row.Place);
        foreach (var (row, name) in Links(text.Optional("dcline"), 3, isolated, "dc "))
        {
            if (row.Number(16, "LOSS0", MaxMw) != 0 || row.Number(17, "LOSS1", MaxMw) != 0)
                findings.Warn($"{Path.GetFileName(text.File)}: the losses of DC lines are left out.");
            var (from, to) = (grid.BusIndex(row.Bus(1), row.Place), grid.BusIndex(row.Bus(2), row.Place));
            grid.Add(new DcLine(name, from, to, row.Limit(10, "PMIN", MaxMw), row.Limit(11, "PMAX", MaxMw)), row.Place);
        }

        return new GridFile(
            grid.Build(
                buses[ReferenceType].Select(row => row.Bus(1)).Min(StringComparer.Ordinal),
                new Place(text.File)
            ),
            []
        );
    }

    /// <summary>The rows in service, each named for its buses.</summary>
    private static IEnumerable<(MatpowerRow Row, string Name)> Links(
        List<MatpowerRow> rows,
        int statusColumn,
        HashSet<string> isolated,
        string prefix
    ) =>
        rows.GroupBy(row => $"{prefix}{row.Bus(1)} to {row.Bus(2)}")
            .SelectMany(parallel =>
                parallel.Select(
                    (row, index) => (Row: row, Name: index == 0 ? parallel.Key : $"{parallel.Key} ({index + 1})")
                )
            )
            .Where(link =>
                link.Row.Number(statusColumn, "the status", MaxMw) > 0
                && !isolated.Contains(link.Row.Bus(1))
                && !isolated.Contains(link.Row.Bus(2))
            );

    private static Branch Branch(MatpowerRow row, string name, double baseMva, GridBuilder grid, Findings findings)
    {
        var tap = row.Number(9, "the tap ratio", MaxMw);
        var mwPerRadian = baseMva / (row.Number(4, "x", MaxMw) * (tap == 0 ? 1 : tap));
        var shift = double.DegreesToRadians(row.Number(10, "the phase shift", FullTurnDegrees));
        var ratings = BranchRatings.Of(row.Limit(6, "rateA"), row.Limit(8, "rateC"), row.Place, findings);
        var (leastDegrees, mostDegrees) = AngleLimits(row);
        var atLeastMw = mwPerRadian * (double.DegreesToRadians(leastDegrees) - shift);
        var atMostMw = mwPerRadian * (double.DegreesToRadians(mostDegrees) - shift);
        return new Branch(name, grid.BusIndex(row.Bus(1), row.Place), grid.BusIndex(row.Bus(2), row.Place), mwPerRadian)
        {
            ShiftRadians = shift,
            MinMw = Math.Max(-ratings.NormalMw, mwPerRadian > 0 ? atLeastMw : atMostMw),
            MaxMw = Math.Min(ratings.NormalMw, mwPerRadian > 0 ? atMostMw : atLeastMw),
            EmergencyMw = ratings.EmergencyMw,
        };
    }

    /// <summary>A limit that is missing, or a full turn or more, is none. So are two zeros, but not one.</summary>
    private static (double LeastDegrees, double MostDegrees) AngleLimits(MatpowerRow row)
    {
        var least = row.OptionalLimit(12, "angmin");
        var most = row.OptionalLimit(13, "angmax");
        if (least is null or 0 && most is null or 0)
            return (double.NegativeInfinity, double.PositiveInfinity);
        if (least >= FullTurnDegrees || most <= -FullTurnDegrees)
            throw new InputException(row.Place, "angmin must be below 360 degrees, and angmax above -360.");
        return (
            least > -FullTurnDegrees ? least.Value : double.NegativeInfinity,
            most < FullTurnDegrees ? most.Value : double.PositiveInfinity
        );
    }

    private static void AddGenerators(MatpowerText text, GridBuilder grid, HashSet<string> isolated)
    {
        var (units, costs, names) = (text.Required("gen"), text.Required("gencost"), text.Optional("gen_name"));
        if (costs.Count != units.Count && costs.Count != 2 * units.Count)
            throw new InputException(
                costs[0].Place,
                $"there are {costs.Count:N0} rows of costs for {units.Count:N0} generators; give one for each."
            );
        var isNamed = names.Count == units.Count && names.DistinctBy(row => row.Cells[0]).Count() == units.Count;
        foreach (
            var (index, row) in units
                .Index()
                .Where(unit => unit.Item.Number(8, "the status", MaxMw) > 0 && !isolated.Contains(unit.Item.Bus(1)))
        )
        {
            // A cost curve needs two ends, so an infinite limit becomes the largest that a grid may have.
            var minMw = Math.Max(-MaxMw, row.Limit(10, "Pmin", MaxMw));
            var maxMw = Math.Min(MaxMw, row.Limit(9, "Pmax", MaxMw));
            var (curve, quadratic) = Costs(costs[index]);
            var unit = new Generator(
                isNamed ? names[index].Cells[0] : $"gen {index + 1}",
                grid.BusIndex(row.Bus(1), row.Place),
                curve
            )
            {
                QuadraticCost = quadratic,
                MustRun = true,
            };
            if (minMw < 0 && maxMw == 0)
                unit = unit with { Category = "Dispatchable load" };
            grid.Add(unit, minMw, maxMw, row.Place);
        }
    }

    private static (CostPoint[] Curve, double Quadratic) Costs(MatpowerRow row)
    {
        var (model, count) = (
            row.Number(1, "the cost model", 2),
            (int)row.Number(4, "the number of cost terms", GridBuilder.MaxCurvePoints)
        );
        if (model is not (1 or 2) || count < 1)
            throw new InputException(
                row.Place,
                "the cost model must be 1 (piecewise linear) or 2 (polynomial), with at least one term."
            );
        if (model == 1)
            return (
                [
                    .. Enumerable
                        .Range(0, count)
                        .Select(point => new CostPoint(
                            row.Number(5 + (2 * point), "an output", MaxMw),
                            Cost(6 + (2 * point))
                        )),
                ],
                0
            );

        double[] byPower = [.. Enumerable.Range(0, count).Select(power => Cost(4 + count - power)), 0, 0];
        return byPower.Skip(3).Any(term => term != 0)
            ? throw new InputException(
                row.Place,
                "the cost has terms above the square; give a quadratic or piecewise linear cost."
            )
            : ([new CostPoint(0, byPower[0]), new CostPoint(1, byPower[0] + byPower[1])], byPower[2]);

        double Cost(int column) => row.Number(column, "a cost", GridBuilder.MaxCost);
    }
}

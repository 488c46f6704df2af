using StorageEval.Core.Grids;
using StorageEval.Core.Input;

namespace StorageEval.Data.Grids;

/// <summary>The products of RTS-GMLC's <c>reserves.csv</c>, and who may supply each.</summary>
internal sealed class RtsReserves
{
    private readonly GridBuilder _grid;
    private readonly List<(ReserveProduct Product, string[]? Categories)> _products = [];

    /// <summary>How the names of the products that real time holds begin; null for all.</summary>
    private readonly string[]? _realTimeFamilies;

    /// <summary>Adds the products to the grid.</summary>
    public RtsReserves(
        List<RtsRow> rows,
        List<RtsRow> buses,
        List<RtsRow> simulation,
        RtsPointers pointers,
        GridBuilder grid
    )
    {
        _grid = grid;
        _realTimeFamilies = simulation
            .Find(setting => setting.OptionalText("Simulation_Parameters") == "Reserve_Products")
            ?.OptionalList("REAL_TIME");
        foreach (var row in rows)
        {
            _products.Add((Product(row, buses, pointers), row.OptionalList("Eligible Device SubCategories")));
            grid.Add(_products[^1].Product, row.Place);
        }
    }

    /// <summary>The names of the products that a row of <c>gen.csv</c> may supply.</summary>
    public string[] OpenTo(RtsRow unit) =>
        [
            .. _products
                .Where(one =>
                    one.Product.Buses.Contains(unit.Bus("Bus ID", _grid))
                    && one.Categories?.Contains(RtsUnits.CategoryOf(unit)) != false
                )
                .Select(one => one.Product.Name),
        ];

    /// <summary>A misspelt name would bar units from a reserve, or free real time of one, unseen.</summary>
    public void WarnOfUnmatchedNames(List<RtsRow> units, Findings findings)
    {
        foreach (
            var category in _products.SelectMany(one => one.Categories ?? []).Except(units.Select(RtsUnits.CategoryOf))
        )
            findings.Warn(
                $"reserves.csv lets the category {Spelling.Quote(category)} supply reserves, but no unit in gen.csv has that category."
            );
        foreach (
            var family in (_realTimeFamilies ?? []).Where(family =>
                !_products.Exists(one => IsOf(family, one.Product.Name))
            )
        )
            findings.Warn(
                $"simulation_objects.csv has real time hold {Spelling.Quote(family)}, but no product's name in reserves.csv begins with that."
            );
    }

    private static bool IsOf(string family, string product) => product.StartsWith(family, StringComparison.Ordinal);

    private ReserveProduct Product(RtsRow row, List<RtsRow> buses, RtsPointers pointers)
    {
        var (name, direction, areas) = (
            row.Text("Reserve Product"),
            row.Text("Direction"),
            row.OptionalList("Eligible Regions")
        );
        if (!RtsFolder.Is(direction, "Up") && !RtsFolder.Is(direction, "Down"))
            throw new InputException(
                row.Place,
                $"found {Spelling.Quote(direction)} for Direction; expected Up or Down."
            );
        if (areas?.FirstOrDefault(area => !buses.Exists(bus => bus.OptionalText("Area") == area)) is { } unknown)
            throw new InputException(
                row.Place,
                $"no bus is in the eligible region {Spelling.Quote(unknown)}; name areas from bus.csv."
            );
        var requirement = pointers.SeriesOf("Reserve", name, "Requirement") is { } series
            ? new Profile(1, series)
            : new Profile(row.Number("Requirement (MW)"));
        int[] eligible =
        [
            .. buses
                .Where(bus => areas?.Contains(bus.OptionalText("Area")) != false)
                .Select(bus => bus.Bus("Bus ID", _grid))
                .Order(),
        ];
        return new ReserveProduct(name, RtsFolder.Is(direction, "Up"), requirement, eligible)
        {
            ResponseMinutes = row.Number("Timeframe (sec)", 1, 86_400) / 60,
            IsHeldInRealTime = _realTimeFamilies?.Any(family => IsOf(family, name)) ?? true,
        };
    }
}

using StorageEval.Core.Grids;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>The units of a grid that are <see cref="Generator.IsLoad">load</see>, and what they take.</summary>
internal sealed class DispatchableLoads(PowerGrid grid)
{
    private readonly ILookup<int, int> _unitsByBus = Enumerable
        .Range(0, grid.Generators.Length)
        .Where(unit => grid.Generators[unit].IsLoad())
        .ToLookup(unit => grid.Generators[unit].Bus);

    private IEnumerable<int> Units => _unitsByBus.SelectMany(units => units);

    public double TakenMw(GridInterval interval) => -Units.Sum(unit => interval.UnitMw[unit]);

    /// <summary>A bus's fixed load and what its dispatchable loads take.</summary>
    public double WholeLoadMw(GridInterval interval, int bus) =>
        interval.Conditions.LoadMw[bus] - _unitsByBus[bus].Sum(unit => interval.UnitMw[unit]);

    /// <summary>What the energy that they take is worth to them.</summary>
    public double Benefit(ClearedGrid delivery) =>
        Units.Sum(unit => -UnitOperation.Of(delivery, unit).TrueCost(grid.Generators[unit]));
}

using Google.OrTools.LinearSolver;

namespace StorageEval.Tests.Grids.Reference;

/// <summary>
/// The most that the owner of all storage can earn in one zone whose units have constant, positive costs. In each step
/// it chooses the marginal unit, and trades at that unit's cost as much as leaves it marginal.
/// </summary>
internal static class MonopolyProgram
{
    public static MoneyRange Profit(GridCase grid)
    {
        using var solver = new ReferenceSolver(hasIntegers: true);
        var stores = Array.ConvertAll(grid.Stores, store => new ReferenceStore(solver, grid, store));
        for (var step = 0; step < grid.Steps; step++)
        {
            var netMw = Array.ConvertAll(stores, store => store.NetMw(step)).Sum();
            solver.Require(netMw == AddSale(solver, grid, grid.LoadMw[0][step]));
        }

        var loss = solver.Minimise();
        return new MoneyRange(-loss.Upper, -loss.Lower);
    }

    /// <summary>Gives the MW sold in a step, which are negative for a purchase.</summary>
    private static LinearExpr AddSale(ReferenceSolver solver, GridCase grid, double loadMw)
    {
        var fleetMw = grid.Stores.Sum(store => store.PowerMw);
        var soldMw = new LinearExpr();
        var marginalUnits = new LinearExpr();
        var cheaperMw = 0.0;
        foreach (var unit in grid.Units.OrderBy(unit => unit.CostPerMwh))
        {
            var isMarginal = solver.Binary();
            var saleMw = solver.Continuous(-fleetMw, fleetMw, -unit.CostPerMwh * grid.StepHours);
            solver.Require(saleMw <= Math.Min(fleetMw, loadMw - cheaperMw) * isMarginal);
            solver.Require(saleMw >= Math.Max(-fleetMw, loadMw - cheaperMw - unit.MaxMw) * isMarginal);
            soldMw += saleMw;
            marginalUnits += isMarginal;
            cheaperMw += unit.MaxMw;
        }

        solver.Require(marginalUnits == 1);
        return soldMw;
    }
}

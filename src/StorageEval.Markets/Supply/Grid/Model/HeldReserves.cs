using StorageEval.Core.Grids;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>A reserve product that is bought in a step, and its place in the grid's list.</summary>
internal readonly record struct NeededReserve(int Index, ReserveProduct Product);

/// <summary>What one resource holds of each reserve product in one step.</summary>
internal sealed class HeldReserves
{
    private readonly List<(int Index, ReserveProduct Product, Variable Mw)> _held = [];

    /// <summary>Adds a variable for each needed product of which the resource has something to give.</summary>
    public HeldReserves(IncrementalProgram program, NeededReserve[] needed, Func<ReserveProduct, double> mostMwOf)
    {
        foreach (var (index, product) in needed)
        {
            var mostMw = mostMwOf(product);
            if (mostMw > 0)
                _held.Add((index, product, program.AddColumn(0, mostMw)));
        }
    }

    public IEnumerable<ReserveProduct> Products => _held.Select(held => held.Product);

    public Linear UpMw => Mw(product => product.IsUp);

    public Linear DownMw => Mw(product => !product.IsUp);

    public Linear Mw(Func<ReserveProduct, bool> counts) => Weighted(product => counts(product) ? 1 : 0);

    public Linear Weighted(Func<ReserveProduct, double> weight)
    {
        var sum = new Linear();
        foreach (var (_, product, mw) in _held)
            sum.Add(mw, weight(product));
        return sum;
    }

    /// <summary>Adds what is held to the step's total of each product.</summary>
    public void AddTo(Linear[] totalsMw)
    {
        foreach (var (index, _, mw) in _held)
            totalsMw[index].Add(mw);
    }

    /// <summary>The prices are by product.</summary>
    public Linear RevenuePerHour(double[] prices)
    {
        var revenue = new Linear();
        foreach (var (index, _, mw) in _held)
            revenue.Add(mw, prices[index]);
        return revenue;
    }

    public double[] MwByProductAt(ProgramPoint point, int products)
    {
        var heldMw = new double[products];
        foreach (var (index, _, mw) in _held)
            heldMw[index] = point[mw];
        return heldMw;
    }

    public double MwAt(ProgramPoint point, int product)
    {
        var found = _held.FindIndex(held => held.Index == product);
        return found < 0 ? 0 : point[_held[found].Mw];
    }
}

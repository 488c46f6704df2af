using StorageEval.Core.Grids;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Grid.Model;

/// <summary>What one resource holds of each reserve product in one step.</summary>
internal sealed class ReserveOffer
{
    private readonly List<(int Index, ReserveProduct Product, Variable Mw)> _held = [];

    /// <summary>Adds a variable for each product that is needed and of which the resource has something to give.</summary>
    public ReserveOffer(
        IncrementalProgram program,
        Window window,
        Balances balances,
        int step,
        Func<ReserveProduct, double> mostMw
    )
    {
        foreach (var (index, product) in window.Grid.Reserves.Index())
        {
            if (window.Steps[step].ReserveMw[index] > 0 && mostMw(product) is > 0 and var mw)
            {
                _held.Add((index, product, program.AddColumn(0, mw)));
                balances.ReserveMw[step][index].Add(_held[^1].Mw);
            }
        }
    }

    public IEnumerable<ReserveProduct> Products => _held.Select(held => held.Product);

    public Linear Mw(Func<ReserveProduct, bool> counts) => Weighted(product => counts(product) ? 1 : 0);

    public Linear Weighted(Func<ReserveProduct, double> weight) =>
        _held.Aggregate(new Linear(), (sum, held) => sum.Add(held.Mw, weight(held.Product)));

    public double MwAt(ProgramPoint point, int product) =>
        _held.FindIndex(held => held.Index == product) is >= 0 and var found ? point[_held[found].Mw] : 0;
}

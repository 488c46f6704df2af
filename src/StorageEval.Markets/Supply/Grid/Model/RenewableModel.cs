using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>
/// One renewable plant in one step. It holds upward reserve by curtailing, and downward reserve by running.
/// </summary>
internal sealed class RenewableModel
{
    public RenewableModel(IncrementalProgram program, Window window, Balances balances, int index, int step)
    {
        var plant = window.Grid.Renewables[index];
        var minMw = window.Steps[step].RenewableMinMw[index];
        var maxMw = window.Steps[step].RenewableMaxMw[index];
        OutputMw = program.AddVariable(minMw, maxMw);
        program.AddCost(OutputMw * (window.Rules.PriceLimits.OfferPrice(0) * window.StepHours));
        Reserves = new HeldReserves(program, window.ReservesNeededAt(step), product =>
            plant.Reserves.Contains(product.Name) ? maxMw - minMw : 0
        );
        balances.Add(step, plant.Bus, OutputMw, Reserves);

        // minimum + downward reserve ≤ output ≤ maximum − upward reserve
        if (!Reserves.UpMw.IsZero)
            program.AddAtMost(OutputMw + Reserves.UpMw, maxMw);
        if (!Reserves.DownMw.IsZero)
            program.AddAtMost(minMw, OutputMw - Reserves.DownMw);
    }

    public Linear OutputMw { get; }

    public HeldReserves Reserves { get; }
}

using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Grid.Model;

/// <summary>One renewable plant in one step. It holds upward reserve by curtailing, and downward reserve by running.</summary>
internal sealed class RenewableModel
{
    public RenewableModel(IncrementalProgram program, Window window, Balances balances, int index, int step)
    {
        var plant = window.Grid.Renewables[index];
        var (minMw, maxMw) = (window.Steps[step].RenewableMinMw[index], window.Steps[step].RenewableMaxMw[index]);
        OutputMw = program.AddVariable(minMw, maxMw);
        Reserves = new ReserveOffer(program, window, balances, step, product =>
            plant.Reserves.Contains(product.Name) ? maxMw - minMw : 0
        );
        balances.EnergyMw[step][plant.Bus].Add(OutputMw);
        if (Reserves.Mw(product => product.IsUp) is { IsZero: false } upMw)
            program.AddAtMost(OutputMw + upMw, maxMw);
        if (Reserves.Mw(product => !product.IsUp) is { IsZero: false } downMw)
            program.AddAtMost(minMw, OutputMw - downMw);
    }

    public Linear OutputMw { get; }

    public ReserveOffer Reserves { get; }
}

using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>The need for one reserve product in one step.</summary>
internal sealed class ReserveRequirement
{
    public ReserveRequirement(
        IncrementalProgram program,
        Window window,
        Balances balances,
        int step,
        int product,
        ModelPurpose purpose
    )
    {
        var neededMw = window.Steps[step].ReserveMw[product];
        if (neededMw <= 0)
            return;

        ShortageMw = program.AddVariable(0, window.Rules.IsStrict ? 0 : double.PositiveInfinity);
        Penalty = ShortageMw * (window.Grid.Reserves[product].ShortagePrice * window.StepHours);
        program.AddCost(Penalty);

        // held + shortage ≥ needed. The dual is the reserve's price times the step's hours, and is zero or positive.
        // A dispatch holds no more than is needed, so that no one is awarded reserve for nothing.
        var mostMw = purpose == ModelPurpose.Dispatch ? neededMw : double.PositiveInfinity;
        Row = program.AddRow(neededMw, balances.ReserveMw[step][product] + ShortageMw, mostMw);
    }

    /// <summary>Null where nothing is needed.</summary>
    public Constraint? Row { get; }

    public Linear ShortageMw { get; } = 0;

    /// <summary>The cost of the shortage.</summary>
    public Linear Penalty { get; } = 0;
}

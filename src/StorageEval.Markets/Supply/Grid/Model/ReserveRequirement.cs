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

        var reserve = window.Grid.Reserves[product];
        var mostShortageMw = reserve.DemandCurve is null ? double.PositiveInfinity : reserve.RequiredMwOf(neededMw);
        ShortageMw = program.AddVariable(0, window.Rules.IsStrict ? 0 : mostShortageMw);
        Penalty = ShortageMw * (reserve.ShortagePrice * window.StepHours);
        program.AddCost(Penalty);

        // Leaving a step of the demand curve costs what it is worth. That is a choice, and no penalty.
        var notBoughtMw = new Linear();
        foreach (var part in reserve.DemandCurve ?? [])
            notBoughtMw.Add(program.AddColumn(0, part.Mw, part.Price * window.StepHours));

        // held + not bought + shortage ≥ needed. The dual is the reserve's price times the step's hours.
        // A dispatch holds no more than is needed, so that no one is awarded reserve for nothing.
        var mostMw = purpose == ModelPurpose.Dispatch ? neededMw : double.PositiveInfinity;
        Row = program.AddRow(neededMw, balances.ReserveMw[step][product] + notBoughtMw + ShortageMw, mostMw);
    }

    /// <summary>Null where nothing is needed.</summary>
    public Constraint? Row { get; }

    public Linear ShortageMw { get; } = 0;

    /// <summary>The cost of the shortage.</summary>
    public Linear Penalty { get; } = 0;
}

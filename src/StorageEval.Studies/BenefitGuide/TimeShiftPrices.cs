using StorageEval.Core.Assets;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Time;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.BenefitGuide;

/// <summary>Values time-shift on the user's prices, with perfect foresight over the whole period.</summary>
internal sealed class TimeShiftPrices(Timeline timeline, double[] prices)
{
    private const string VariableCost = "variable_cost_per_mwh";
    private const int MaxSteps = 2_000_000;

    /// <summary>Null after reporting a problem.</summary>
    public static TimeShiftPrices? Read(SeriesSettings settings, StudyInputs inputs)
    {
        if (
            inputs.Read(settings, Quantity.PricePerMwh) is not { } series
            || inputs.Period(Steps.Common(series.Step ?? Steps.Hour, Steps.Hour), series) is not { } timeline
        )
            return null;
        if (timeline.Count > MaxSteps)
            throw new InputException(
                settings.Place,
                $"the prices have {timeline.Count:N0} steps; the limit is {MaxSteps:N0}. Shorten 'period'."
            );
        if (Annualising.Warning("Time-shift", timeline.Days().Count, Annualising.Years(timeline)) is { } partYear)
            inputs.Findings.Warn(partYear);
        return series.On(timeline) is { } prices ? new TimeShiftPrices(timeline, prices) : null;
    }

    /// <summary>The guide's benefit, with a variable cost as input in place of its yearly value.</summary>
    public Benefit Valuing(Benefit timeShift) =>
        timeShift with
        {
            Formula = given => given.OverLife(ProfitPerMw(given) / 1000 / Annualising.Years(timeline)),
            Inputs = [BenefitInput.Amount(VariableCost, 20, 10), .. timeShift.Inputs.Skip(1)],
        };

    private double ProfitPerMw(BenefitCase given)
    {
        var efficiency = given.Terms.RoundTripEfficiency;
        var hours = given[BenefitInput.DurationHours];
        var asset = new StorageAsset
        {
            ChargeMw = 1,
            DischargeMw = 1,
            EnergyMwh = hours,
            MaxMwh = hours,
            InitialMwh = 0,
            ChargeEfficiency = efficiency,

            // From empty to empty, this cost on energy in and out equals the variable cost on energy out.
            WearCostPerMwh = given[VariableCost] / (1 + (1 / efficiency)),
        };
        var problem = new ArbitrageProblem
        {
            Asset = asset,
            StepHours = timeline.StepHours,
            Prices = prices,
            StartMwh = 0,
            EndMwh = 0,
        };
        return ArbitrageSolvers
            .For(asset, new SolverOptions(given.Terms.Solver))
            .Solve(problem, new double[prices.Length], new double[prices.Length]);
    }
}

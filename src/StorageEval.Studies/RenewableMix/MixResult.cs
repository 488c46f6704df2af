using StorageEval.Core.Time;

namespace StorageEval.Studies.RenewableMix;

/// <summary>Energy over some steps. Load is met directly, from the store or by backup.</summary>
internal sealed record MixEnergy(
    double LoadMwh,
    double GeneratedMwh,
    double ChargedMwh,
    double DischargedMwh,
    double SpillMwh,
    double BackupMwh
)
{
    public double DirectMwh => LoadMwh - DischargedMwh - BackupMwh;

    public static MixEnergy Of(IReadOnlyList<MixStep> steps, double stepHours) =>
        new(
            stepHours * steps.Sum(step => step.LoadMw),
            stepHours * steps.Sum(step => step.GenerationMw),
            stepHours * steps.Sum(step => Math.Max(0, -step.StorageMw)),
            stepHours * steps.Sum(step => Math.Max(0, step.StorageMw)),
            stepHours * steps.Sum(step => step.SpillMw),
            stepHours * steps.Sum(step => step.BackupMw)
        );
}

/// <summary>A month's energy, and the part of its spill that is sold as heat.</summary>
internal sealed record MixMonth(string Month, MixEnergy Energy, double HeatMwh);

/// <summary>What the cheapest mix for one store and target does over the scored steps.</summary>
internal sealed class MixResult
{
    public MixResult(MixProblem problem, double target, int[] mix, Timeline scored, MixCostSettings costs)
    {
        Problem = problem;
        Target = target;
        Mix = mix;
        var all = MixDispatch.Steps(problem, mix);
        var steps = all[problem.Weather.WarmUpSteps..];
        Energy = MixEnergy.Of(steps, scored.StepHours);
        Months =
        [
            .. scored
                .Months()
                .Select(month =>
                    MonthOf(month, MixEnergy.Of(steps[month.First..month.End], scored.StepHours), scored, costs.Gas)
                ),
        ];
        Coverage = (double)steps.Count(step => step.IsCovered) / steps.Length;
        BackupCapacityMw = steps.Max(step => step.IsCovered ? 0 : step.BackupMw);
        StoredChangeMwh =
            steps[^1].SocMwh - (problem.Weather.WarmUpSteps == 0 ? 0 : all[problem.Weather.WarmUpSteps - 1].SocMwh);
        var hours = scored.Count * scored.StepHours;
        Cost = new MixCosts(costs).OfElectricity(
            NetPresentCost,
            Energy.LoadMwh / hours,
            Energy.BackupMwh / hours,
            HeatMwh / hours
        );
    }

    public MixProblem Problem { get; }

    public double Target { get; }

    public int[] Mix { get; }

    public MixEnergy Energy { get; }

    public IReadOnlyList<MixMonth> Months { get; }

    public double Coverage { get; }

    public double BackupCapacityMw { get; }

    /// <summary>What the store holds at the end, less what it held at the start.</summary>
    public double StoredChangeMwh { get; }

    public ElectricityCost Cost { get; }

    public string Store => Problem.Store.Power.Name;

    public double StorageMw => Problem.Store.Power.SizeAt(Mix[^1]);

    public double StorageMwh => Problem.Store.Energy.SizeAt(Mix[^2]);

    public double NetPresentCost => Problem.Cost(Mix);

    public double HeatMwh => Months.Sum(month => month.HeatMwh);

    public double LossMwh => Math.Max(0, Energy.ChargedMwh - Energy.DischargedMwh - StoredChangeMwh);

    public IEnumerable<(string Name, double Mw, double Cost)> Sources =>
        Problem.Sources.Zip(Mix, (source, level) => (source.Name, source.SizeAt(level), source.CostAt(level)));

    /// <summary>The figures that the summary and the table of mixes share.</summary>
    public (string Name, double Value)[] Totals =>
        [
            ("coverage", Coverage),
            ("net_present_cost", NetPresentCost),
            ("cost_per_mwh", Cost.Total),
            ("cost_after_gas_credit_per_mwh", Cost.Total - Cost.GasCredit),
            ("equipment_cost_per_mwh", Cost.Equipment),
            ("backup_cost_per_mwh", Cost.Backup),
            ("external_cost_per_mwh", Cost.External),
            ("gas_credit_per_mwh", Cost.GasCredit),
            ("storage_mw", StorageMw),
            ("storage_mwh", StorageMwh),
            ("backup_capacity_mw", BackupCapacityMw),
            ("load_mwh", Energy.LoadMwh),
            ("generated_mwh", Energy.GeneratedMwh),
            ("delivered_mwh", Energy.LoadMwh - Energy.BackupMwh),
            ("backup_mwh", Energy.BackupMwh),
            ("spill_mwh", Energy.SpillMwh),
            ("storage_loss_mwh", LossMwh),
            ("stored_change_mwh", StoredChangeMwh),
            ("heat_mwh", HeatMwh),
        ];

    public static string Percent(double share) => $"{100 * share:0.####}%";

    // A month that is scored in part gets that part of its gas use.
    private static MixMonth MonthOf(StepRange month, MixEnergy energy, Timeline scored, GasCreditSettings? gas)
    {
        var useMwh = (gas?.MonthlyUseMwh[month.Date.Month - 1] ?? 0) * scored.ShareOfMonth(month);
        return new MixMonth($"{month.Date:uuuu-MM}", energy, Math.Min(energy.SpillMwh, useMwh));
    }
}

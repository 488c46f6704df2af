using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>One step of the network: each bus's balance, the DC lines, and the branch limits found to matter.</summary>
internal sealed class NetworkModel
{
    /// <summary>Relieving the worst overloads clears many others, whose dense rows then need never be added.</summary>
    private const int MaxLimitsAddedAtOnce = 40;

    /// <summary>A shift factor this small is the rounding of a zero.</summary>
    private const double NegligibleFactor = 1e-10;

    /// <summary>The solver's feasibility tolerance: a row that is broken by less would move nothing.</summary>
    private const double NegligibleOverloadMw = 1e-7;

    private readonly IncrementalProgram _program;
    private readonly Window _window;
    private readonly Variable[] _injectionMw;
    private readonly HashSet<(int Branch, int? LostBranch)> _limitsInModel = [];
    private readonly List<(Loading Loading, Outage? Outage, Constraint Row)> _limitRows = [];

    public NetworkModel(IncrementalProgram program, Window window, int step, Linear[] supplyMw)
    {
        _program = program;
        _window = window;
        var rules = window.Rules;
        var loadMw = window.Steps[step].LoadMw;

        DcFlowMw = Array.ConvertAll(window.Grid.DcLines, line => program.AddVariable(line.MinMw, line.MaxMw));
        foreach (var (line, flowMw) in window.Grid.DcLines.Zip(DcFlowMw))
        {
            supplyMw[line.From].Add(flowMw, -1);
            supplyMw[line.To].Add(flowMw);
        }

        LostLoadMw = Array.ConvertAll(loadMw, AddSlack);
        SurplusMw = Array.ConvertAll(MostSurplusMw(window, step), AddSlack);
        var penaltyPerHour =
            (Linear.Sum(LostLoadMw) * rules.ValueOfLostLoad) + (Linear.Sum(SurplusMw) * rules.SurplusCost);
        Penalty = penaltyPerHour * window.StepHours;
        program.AddCost(Penalty);

        // At each bus: supply + lost load − surplus − injection into the AC network = load.
        // The dual is the cost of one more MW of load for the step: the locational marginal price times its hours.
        _injectionMw = Array.ConvertAll(loadMw, _ =>
            program.AddColumn(double.NegativeInfinity, double.PositiveInfinity)
        );
        BusBalances = new Constraint[loadMw.Length];
        for (var bus = 0; bus < loadMw.Length; bus++)
        {
            var servedMw = supplyMw[bus] + LostLoadMw[bus] - SurplusMw[bus] - _injectionMw[bus];
            BusBalances[bus] = program.AddRow(loadMw[bus], servedMw, loadMw[bus]);
        }

        // In each AC area: Σ injection = 0, as there are no losses. The dual is that of the area's reference bus.
        var areas = Enumerable.Range(0, loadMw.Length).GroupBy(bus => window.Flow.ReferenceOf[bus]);
        foreach (var buses in areas)
            program.AddRow(0, Linear.Sum(buses.Select(bus => _injectionMw[bus])), 0);

        Linear AddSlack(double mostMw) => program.AddVariable(0, rules.IsStrict ? 0 : mostMw);
    }

    public Linear[] DcFlowMw { get; }

    public Linear[] LostLoadMw { get; }

    public Linear[] SurplusMw { get; }

    /// <summary>The cost of the lost load and the surplus.</summary>
    public Linear Penalty { get; }

    public Constraint[] BusBalances { get; }

    public double[] AnglesAt(ProgramPoint point) =>
        _window.Flow.Angles(Array.ConvertAll(_injectionMw, mw => point[mw]));

    /// <summary>The branch limits whose rows have a price.</summary>
    public BindingLimit[] BindingLimits(Func<Constraint, double> priceOf)
    {
        List<BindingLimit> binding = [];
        foreach (var (loading, outage, row) in _limitRows)
        {
            if (BindingLimit.Of(loading.Branch, loading.MinMw, loading.MaxMw, -priceOf(row)) is { } limit)
                binding.Add(limit with { Outage = outage });
        }

        return [.. binding];
    }

    /// <summary>Adds the branch limits that the point breaks, or would break with flows larger by a share.</summary>
    public void AddLimits(ProgramPoint point, double marginShare)
    {
        var worst = LoadingsAt(point)
            .Where(loading => loading.OverloadMw > NegligibleOverloadMw - (marginShare * Math.Abs(loading.Mw)))
            .Where(loading => !_limitsInModel.Contains((loading.Branch, loading.LostBranch)))
            .OrderByDescending(loading => loading.OverloadMw)
            .Take(MaxLimitsAddedAtOnce)
            .ToList();
        foreach (var loading in worst)
            AddLimit(loading);
    }

    /// <summary>A bus can dump no more than could be forced on it.</summary>
    private static double[] MostSurplusMw(Window window, int step)
    {
        var mostMw = Array.ConvertAll(window.Steps[step].LoadMw, mw => Math.Max(0, -mw));
        foreach (var unit in window.Grid.Generators)
            mostMw[unit.Bus] += Math.Max(0, unit.MaxMw());
        foreach (var (plant, mw) in window.Grid.Renewables.Zip(window.Steps[step].RenewableMinMw))
            mostMw[plant.Bus] += mw;
        foreach (
            var store in window.Storage.Stores.Where(store =>
                step >= store.FirstStep && step < store.FirstStep + store.Steps
            )
        )
            mostMw[store.Bus] += Math.Max(0, store.LimitsAt(step - store.FirstStep).MinMw);
        return mostMw;
    }

    /// <summary>Each branch in the intact network and, if the rules ask for it, after its worst contingency.</summary>
    private IEnumerable<Loading> LoadingsAt(ProgramPoint point)
    {
        var branches = _window.Grid.Branches;
        var flowsMw = _window.Flow.Flows(AnglesAt(point));
        foreach (var (index, branch) in branches.Index())
            yield return new Loading(index, LostBranch: null, flowsMw[index], branch.MinMw, branch.MaxMw);
        if (!_window.Rules.SurvivesOutages)
            yield break;

        foreach (var (index, worst) in _window.Flow.WorstOutages(flowsMw).Index())
        {
            var emergencyMw = branches[index].EmergencyMw;
            yield return new Loading(index, worst.Lost, worst.Mw, -emergencyMw, emergencyMw);
        }
    }

    /// <summary>
    /// minimum ≤ flow + outage factor × flow of the lost branch ≤ maximum.
    /// The dual is negative at the maximum and positive at the minimum.
    /// </summary>
    private void AddLimit(Loading loading)
    {
        _limitsInModel.Add((loading.Branch, loading.LostBranch));
        var flowMw = FlowMw(loading.Branch);
        Outage? outage = null;
        if (loading.LostBranch is { } lost)
        {
            outage = new Outage(lost, _window.Flow.OutageFactors(lost)![loading.Branch]);
            flowMw.Add(FlowMw(lost), outage.Value.Factor);
        }

        _limitRows.Add((loading, outage, _program.AddRow(loading.MinMw, flowMw, loading.MaxMw)));
    }

    /// <summary>flow = loop flow + Σ shift factor × injection.</summary>
    private Linear FlowMw(int branch)
    {
        Linear flowMw = _window.Flow.LoopFlowsMw[branch];
        foreach (var (factor, injectionMw) in _window.Flow.ShiftFactors(branch).Zip(_injectionMw))
        {
            if (Math.Abs(factor) > NegligibleFactor)
                flowMw.Add(injectionMw, factor);
        }

        return flowMw;
    }

    /// <summary>
    /// A branch's flow and limits, after the loss of another or, if that is null, in the intact network.
    /// </summary>
    private readonly record struct Loading(int Branch, int? LostBranch, double Mw, double MinMw, double MaxMw)
    {
        public double OverloadMw => Math.Max(Mw - MaxMw, MinMw - Mw);
    }
}

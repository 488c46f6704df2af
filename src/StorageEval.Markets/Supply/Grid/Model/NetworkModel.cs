using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Grid.Model;

/// <summary>One step of the network: each bus's balance, the DC lines, and the branch limits that have been found to matter.</summary>
internal sealed class NetworkModel
{
    private const int MaxLimitsAddedAtOnce = 40;
    private const double NegligibleFactor = 1e-10;

    private readonly IncrementalProgram _program;
    private readonly Window _window;
    private readonly Variable[] _injectionMw;
    private readonly HashSet<(int Branch, int? Lost)> _limited = [];

    public NetworkModel(IncrementalProgram program, Window window, int step, Linear[] supplyMw)
    {
        (_program, _window) = (program, window);
        var (grid, rules, loadMw) = (window.Grid, window.Rules, window.Steps[step].LoadMw);
        DcFlowMw = Array.ConvertAll(grid.DcLines, line => program.AddVariable(line.MinMw, line.MaxMw));
        foreach (var (line, flowMw) in grid.DcLines.Zip(DcFlowMw))
        {
            supplyMw[line.From].Add(flowMw, -1);
            supplyMw[line.To].Add(flowMw);
        }

        LostLoadMw = Array.ConvertAll(loadMw, mw => program.AddVariable(0, rules.IsStrict ? 0 : mw));
        SurplusMw = Array.ConvertAll(MostSurplusMw(window, step), mw =>
            program.AddVariable(0, rules.IsStrict ? 0 : mw)
        );
        Penalty =
            ((Linear.Sum(LostLoadMw) * rules.ValueOfLostLoad) + (Linear.Sum(SurplusMw) * rules.SurplusCost))
            * window.StepHours;
        program.AddCost(Penalty);

        _injectionMw = Array.ConvertAll(loadMw, _ =>
            program.AddColumn(double.NegativeInfinity, double.PositiveInfinity)
        );
        Balances =
        [
            .. loadMw.Select(
                (mw, bus) =>
                    program.AddRow(mw, supplyMw[bus] + LostLoadMw[bus] - SurplusMw[bus] - _injectionMw[bus], mw)
            ),
        ];
        foreach (var area in _injectionMw.Index().GroupBy(bus => window.Flow.ReferenceOf[bus.Index], bus => bus.Item))
            program.AddRow(0, Linear.Sum(area), 0);
    }

    public Linear[] DcFlowMw { get; }

    public Linear[] LostLoadMw { get; }

    public Linear[] SurplusMw { get; }

    public Linear Penalty { get; }

    /// <summary>By bus. Their duals are the prices.</summary>
    public Constraint[] Balances { get; }

    public double[] AnglesAt(ProgramPoint point) =>
        _window.Flow.Angles(Array.ConvertAll(_injectionMw, mw => point[mw]));

    /// <summary>Adds the limits that the point breaks, or comes within a share of.</summary>
    public void AddLimits(ProgramPoint point, double margin)
    {
        var (branches, flowsMw) = (_window.Grid.Branches, _window.Flow.Flows(AnglesAt(point)));
        var loadings = flowsMw.Select(
            (mw, branch) => new Loading(branch, null, mw, branches[branch].MinMw, branches[branch].MaxMw)
        );
        if (_window.Rules.SurvivesOutages)
        {
            loadings = loadings.Concat(
                _window
                    .Flow.WorstOutages(flowsMw)
                    .Select(
                        (worst, branch) =>
                            new Loading(
                                branch,
                                worst.Lost,
                                worst.Mw,
                                -branches[branch].EmergencyMw,
                                branches[branch].EmergencyMw
                            )
                    )
            );
        }

        var added = loadings
            .Where(loading =>
                loading.ExcessMw > 1e-7 - (margin * Math.Abs(loading.Mw))
                && !_limited.Contains((loading.Branch, loading.Lost))
            )
            .OrderByDescending(loading => loading.ExcessMw)
            .Take(MaxLimitsAddedAtOnce)
            .ToList();
        foreach (var loading in added)
        {
            _limited.Add((loading.Branch, loading.Lost));
            var flowMw = FlowMw(loading.Branch);
            if (loading.Lost is { } lost)
                flowMw.Add(FlowMw(lost), _window.Flow.OutageFactors(lost)![loading.Branch]);
            _program.AddRow(loading.MinMw, flowMw, loading.MaxMw);
        }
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
            var sale in window.Storage.Blocks.Where(block =>
                window.SchedulesComeFirst && block is { IsSchedule: true, Mw: > 0 } && block.Step == step
            )
        )
            mostMw[sale.Bus] += sale.Mw;
        return mostMw;
    }

    private Linear FlowMw(int branch)
    {
        Linear flowMw = _window.Flow.LoopFlowsMw[branch];
        foreach (
            var (factor, injectionMw) in _window
                .Flow.ShiftFactors(branch)
                .Zip(_injectionMw)
                .Where(bus => Math.Abs(bus.First) > NegligibleFactor)
        )
            flowMw.Add(injectionMw, factor);
        return flowMw;
    }

    private readonly record struct Loading(int Branch, int? Lost, double Mw, double MinMw, double MaxMw)
    {
        public double ExcessMw => Math.Max(Mw - MaxMw, MinMw - Mw);
    }
}

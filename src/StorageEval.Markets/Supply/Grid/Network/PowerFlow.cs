using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Network;

/// <summary>
/// The lossless DC power flow of a grid: B θ = injections, with an angle of zero at the reference bus of each AC area.
/// Not for use by two threads at once.
/// </summary>
internal sealed class PowerFlow
{
    /// <summary>
    /// With positive reactances no branch carries more than is injected. Negative ones can magnify flows, but only a
    /// matrix that is singular to within rounding does so by this much.
    /// </summary>
    private const double SingularMagnification = 1e8;

    /// <summary>If less than this share of a transfer avoids a branch, the share is too rough to divide by.</summary>
    private const double NegligibleDetourShare = 1e-7;

    private const int BranchesNamed = 8;

    private readonly PowerGrid _grid;
    private readonly string _situation;
    private readonly int[] _referenceBuses;
    private readonly SymmetricSystem _susceptance;
    private readonly Dictionary<int, double[]> _shiftFactors = [];
    private readonly Dictionary<int, double[]?> _outageFactors = [];

    public PowerFlow(PowerGrid grid)
        : this(grid, situation: "") { }

    private PowerFlow(PowerGrid grid, string situation)
    {
        _grid = grid;
        _situation = situation;
        var areas = AreasOf(grid);
        ReferenceOf = Array.ConvertAll(areas, area => area == areas[grid.ReferenceBus] ? grid.ReferenceBus : area);
        _referenceBuses = [.. ReferenceOf.Distinct()];
        _susceptance = SusceptanceMatrix();
        RefuseIfSingular();
        LoopFlowsMw = Flows(Angles(new double[grid.Buses.Length]));
    }

    /// <summary>For each bus, the reference bus of its AC area. Only DC lines join one area to another.</summary>
    public int[] ReferenceOf { get; }

    /// <summary>What phase shifters drive round the network when nothing is injected.</summary>
    public double[] LoopFlowsMw { get; }

    public double[] Angles(double[] injectionMw)
    {
        // A phase shifter acts as a pair of injections at its ends.
        var withShiftersMw = injectionMw.ToArray();
        foreach (var branch in _grid.Branches)
        {
            withShiftersMw[branch.From] += branch.MwPerRadian * branch.ShiftRadians;
            withShiftersMw[branch.To] -= branch.MwPerRadian * branch.ShiftRadians;
        }

        return SolveInPlace(withShiftersMw);
    }

    public double[] Flows(double[] angles) =>
        Array.ConvertAll(_grid.Branches, branch =>
            branch.MwPerRadian * (angles[branch.From] - angles[branch.To] - branch.ShiftRadians)
        );

    /// <summary>
    /// For each bus, the share of a MW sent from there to its reference bus that a branch carries (PTDF).
    /// </summary>
    public double[] ShiftFactors(int branch)
    {
        if (_shiftFactors.TryGetValue(branch, out var known))
            return known;

        // B is symmetric, so one solve gives the factors of every bus.
        var factors = AnglesOfTransfer(_grid.Branches[branch], _grid.Branches[branch].MwPerRadian);
        _shiftFactors.Add(branch, factors);
        return factors;
    }

    /// <summary>
    /// For each branch, the share of a lost branch's flow that it takes over (LODF), which is −1 for that branch
    /// itself. Null if the loss would split the network.
    /// </summary>
    public double[]? OutageFactors(int lost)
    {
        if (_outageFactors.TryGetValue(lost, out var known))
            return known;
        var factors = FindOutageFactors(lost);
        _outageFactors.Add(lost, factors);
        return factors;
    }

    /// <summary>For each branch, the loss of another that loads it most, and its flow then.</summary>
    public (int Lost, double Mw)[] WorstOutages(double[] flowsMw)
    {
        var worst = new (int Lost, double Mw)[flowsMw.Length];
        for (var lost = 0; lost < flowsMw.Length; lost++)
        {
            if (OutageFactors(lost) is not { } factors)
                continue;
            for (var branch = 0; branch < factors.Length; branch++)
            {
                var mw = flowsMw[branch] + (factors[branch] * flowsMw[lost]);
                if (Math.Abs(mw) > Math.Abs(worst[branch].Mw))
                    worst[branch] = (lost, mw);
            }
        }

        return worst;
    }

    private static int[] AreasOf(PowerGrid grid) =>
        Topology.Parts(grid.Buses.Length, grid.Branches.Select(branch => (branch.From, branch.To)));

    /// <summary>B, with the equation of each reference bus replaced by θ = 0.</summary>
    private SymmetricSystem SusceptanceMatrix()
    {
        var diagonal = new double[ReferenceOf.Length];
        List<(int First, int Second, double Value)> offDiagonal = [];
        foreach (var branch in _grid.Branches)
        {
            diagonal[branch.From] += branch.MwPerRadian;
            diagonal[branch.To] += branch.MwPerRadian;
            var reference = ReferenceOf[branch.From];
            if (branch.From != reference && branch.To != reference)
                offDiagonal.Add((branch.From, branch.To, -branch.MwPerRadian));
        }

        foreach (var bus in _referenceBuses)
            diagonal[bus] = 1;
        return new SymmetricSystem(diagonal, offDiagonal);
    }

    private void RefuseIfSingular()
    {
        string[] negative =
        [
            .. _grid.Branches.Where(branch => branch.MwPerRadian < 0).Select(branch => Spelling.Quote(branch.Name)),
        ];
        if (negative.Length == 0)
            return;

        // The injections are irregular, so that no symmetry of the network can hide a flow that is not determined.
        double[] trialMw = [.. Enumerable.Range(1, ReferenceOf.Length).Select(bus => 2 + Math.Sin(bus))];
        var mostMw = SingularMagnification * trialMw.Sum();
        var flowsMw = FlowsWithoutShifters(SolveInPlace(trialMw));
        if (flowsMw.All(mw => Math.Abs(mw) < mostMw))
            return;

        var named = string.Join(", ", negative.Take(BranchesNamed));
        var others = negative.Length > BranchesNamed ? " and others" : "";
        throw new InputException(
            new Place("market.grid"),
            $"the network's flows are not determined{_situation}, because positive and negative reactances cancel; "
                + $"check the branches with a negative one: {named}{others}."
        );
    }

    private double[]? FindOutageFactors(int lost)
    {
        var outage = _grid.Branches[lost];
        var shares = FlowsWithoutShifters(AnglesOfTransfer(outage, 1));
        var detourShare = 1 - shares[lost];
        if (Math.Abs(detourShare) >= NegligibleDetourShare)
            return [.. shares.Select((share, branch) => branch == lost ? -1 : share / detourShare)];

        var rest = _grid with { Branches = [.. _grid.Branches.Where((_, branch) => branch != lost)] };
        var areas = AreasOf(rest);
        if (areas[outage.From] != areas[outage.To])
            return null;

        // There is a way round, though it carries next to nothing while the branch is in service.
        var without = new PowerFlow(rest, $" after the loss of branch {Spelling.Quote(outage.Name)}");
        var factors = without.FlowsWithoutShifters(without.AnglesOfTransfer(outage, 1));
        return [.. factors[..lost], -1, .. factors[lost..]];
    }

    private double[] FlowsWithoutShifters(double[] angles) =>
        Array.ConvertAll(_grid.Branches, branch => branch.MwPerRadian * (angles[branch.From] - angles[branch.To]));

    /// <summary>The angles when power is injected at one end of a branch and withdrawn at the other.</summary>
    private double[] AnglesOfTransfer(Branch branch, double mw)
    {
        var injectionMw = new double[ReferenceOf.Length];
        injectionMw[branch.From] = mw;
        injectionMw[branch.To] = -mw;
        return SolveInPlace(injectionMw);
    }

    /// <summary>Turns injections into angles. Each reference bus takes up what its area leaves over.</summary>
    private double[] SolveInPlace(double[] injectionMw)
    {
        foreach (var bus in _referenceBuses)
            injectionMw[bus] = 0;
        _susceptance.Solve(injectionMw);
        return injectionMw;
    }
}

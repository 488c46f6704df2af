using StorageEval.Core.Grids;

namespace StorageEval.Markets.Grid.Network;

/// <summary>The lossless DC power flow of a grid. Not for use by two threads at once.</summary>
internal sealed class PowerFlow
{
    private readonly Branch[] _branches;
    private readonly SparseFactor _susceptance;
    private readonly Dictionary<int, double[]> _shiftFactors = [];
    private readonly Dictionary<int, double[]?> _outageFactors = [];

    public PowerFlow(PowerGrid grid)
    {
        _branches = grid.Branches;
        var parts = Topology.Parts(grid.Buses.Length, _branches.Select(branch => (branch.From, branch.To)));
        ReferenceOf = [.. parts.Select(part => part == parts[grid.ReferenceBus] ? grid.ReferenceBus : part)];
        var diagonal = new double[parts.Length];
        Dictionary<int, double>?[] offDiagonal =
        [
            .. ReferenceOf.Select((reference, bus) => reference == bus ? null : new Dictionary<int, double>()),
        ];
        foreach (var branch in _branches)
        {
            diagonal[branch.From] += branch.MwPerRadian;
            diagonal[branch.To] += branch.MwPerRadian;
            if (offDiagonal[branch.From] is { } from && offDiagonal[branch.To] is { } to)
                from[branch.To] = to[branch.From] = from.GetValueOrDefault(branch.To) - branch.MwPerRadian;
        }

        _susceptance = new SparseFactor(diagonal, offDiagonal);
        LoopFlowsMw = Flows(Angles(new double[parts.Length]));
    }

    /// <summary>For each bus, the reference bus of its AC area. Only DC lines join one area to another.</summary>
    public int[] ReferenceOf { get; }

    /// <summary>What phase shifters drive round the network when nothing is injected.</summary>
    public double[] LoopFlowsMw { get; }

    public double[] Angles(double[] injectionMw)
    {
        var shifted = injectionMw.ToArray();
        foreach (var branch in _branches)
        {
            shifted[branch.From] += branch.MwPerRadian * branch.ShiftRadians;
            shifted[branch.To] -= branch.MwPerRadian * branch.ShiftRadians;
        }

        return _susceptance.Solve(shifted);
    }

    public double[] Flows(double[] angles) =>
        Array.ConvertAll(_branches, branch =>
            branch.MwPerRadian * (angles[branch.From] - angles[branch.To] - branch.ShiftRadians)
        );

    /// <summary>For each bus, the share of a MW sent from there to its reference bus that a branch carries.</summary>
    public double[] ShiftFactors(int branch) =>
        _shiftFactors[branch] = _shiftFactors.GetValueOrDefault(branch)
            ?? AnglesOfTransfer(_branches[branch], _branches[branch].MwPerRadian);

    /// <summary>For each branch, the share of a lost branch's flow that it takes over. Null if the loss would split the network.</summary>
    public double[]? OutageFactors(int lost)
    {
        if (_outageFactors.TryGetValue(lost, out var known))
            return known;
        var angles = AnglesOfTransfer(_branches[lost], 1);
        var carried = Array.ConvertAll(_branches, branch =>
            branch.MwPerRadian * (angles[branch.From] - angles[branch.To])
        );
        var elsewhere = 1 - carried[lost];
        return _outageFactors[lost] =
            Math.Abs(elsewhere) < 1e-7
                ? null
                : [.. carried.Select((share, branch) => branch == lost ? -1 : share / elsewhere)];
    }

    /// <summary>For each branch, the loss of another that loads it most, and its flow then.</summary>
    public (int Lost, double Mw)[] WorstOutages(double[] flowsMw)
    {
        var worst = new (int Lost, double Mw)[flowsMw.Length];
        for (var lost = 0; lost < flowsMw.Length; lost++)
        {
            var factors = OutageFactors(lost);
            for (var branch = 0; branch < factors?.Length; branch++)
            {
                var mw = flowsMw[branch] + (factors[branch] * flowsMw[lost]);
                if (Math.Abs(mw) > Math.Abs(worst[branch].Mw))
                    worst[branch] = (lost, mw);
            }
        }

        return worst;
    }

    private double[] AnglesOfTransfer(Branch branch, double mw)
    {
        var injectionMw = new double[ReferenceOf.Length];
        (injectionMw[branch.From], injectionMw[branch.To]) = (mw, -mw);
        return _susceptance.Solve(injectionMw);
    }
}

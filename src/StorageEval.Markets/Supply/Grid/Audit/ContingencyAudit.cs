using StorageEval.Core.Auditing;
using StorageEval.Core.Grids;

namespace StorageEval.Markets.Supply.Grid.Audit;

/// <summary>
/// Checks that every branch stays within its emergency rating after the loss of any other. It solves no equations.
/// Kirchhoff's two laws have only one solution, so outage factors that obey both are right, whatever found them.
/// </summary>
internal sealed class ContingencyAudit
{
    private readonly PowerGrid _grid;
    private readonly AuditLog _log;
    private readonly List<int>[] _branchesAtBus;

    public ContingencyAudit(PowerGrid grid, AuditLog log)
    {
        _grid = grid;
        _log = log;
        _branchesAtBus = Array.ConvertAll(grid.Buses, _ => new List<int>());
        foreach (var (index, branch) in grid.Branches.Index())
        {
            _branchesAtBus[branch.From].Add(index);
            _branchesAtBus[branch.To].Add(index);
        }
    }

    /// <param name="markets">The flows to check.</param>
    /// <param name="claimedFactors">
    /// For a lost branch, the share of its flow that each branch takes over; null if its loss splits the network.
    /// </param>
    public void Check(IEnumerable<AuditedMarket> markets, Func<int, double[]?> claimedFactors)
    {
        double[]?[] factorsByLost = [.. Enumerable.Range(0, _grid.Branches.Length).Select(claimedFactors)];
        foreach (var (lost, factors) in factorsByLost.Index())
        {
            if (factors is null)
            {
                CheckSplitsNetwork(lost);
                continue;
            }

            CheckCurrentLaw(lost, factors);
            CheckVoltageLaw(lost, factors);
        }

        foreach (var market in markets)
        {
            for (var step = 0; step < market.Cleared.Intervals.Length; step++)
                CheckEmergencyRatings(market, step, factorsByLost);
        }
    }

    private string LossOf(int lost) => $"the loss of line {_grid.Branches[lost].Name}";

    private void CheckSplitsNetwork(int lost)
    {
        var branch = _grid.Branches[lost];
        var hasWayRound = SpanningTree(lost).Any(edge => edge.Bus == branch.To);
        _log.Equal(LossOf(lost), "being left out though it splits nothing off", null, hasWayRound ? 1 : 0, 0, scale: 1);
    }

    /// <summary>The lost branch gives up all its flow, and the changes in flow add up to nothing at each bus.</summary>
    private void CheckCurrentLaw(int lost, double[] factors)
    {
        var imbalances = new double[_grid.Buses.Length];
        foreach (var (branch, factor) in _grid.Branches.Zip(factors))
        {
            imbalances[branch.From] -= factor;
            imbalances[branch.To] += factor;
        }

        _log.Equal(LossOf(lost), "the share of its flow that it keeps", null, 1 + factors[lost], 0, scale: 1);
        _log.Equal(LossOf(lost), "the imbalance at the buses", null, imbalances.Sum(Math.Abs), 0, scale: 1);
    }

    /// <summary>
    /// The changes in angle along a spanning tree must explain the change in flow of every other branch too.
    /// </summary>
    private void CheckVoltageLaw(int lost, double[] factors)
    {
        var angles = new double[_grid.Buses.Length];
        foreach (var (bus, index) in SpanningTree(lost))
        {
            var branch = _grid.Branches[index];
            var drop = factors[index] / branch.MwPerRadian;
            angles[bus] = bus == branch.To ? angles[branch.From] - drop : angles[branch.To] + drop;
        }

        var mismatch = 0.0;
        var largestAngle = angles.Max(Math.Abs);
        foreach (var (index, branch) in _grid.Branches.Index())
        {
            if (index == lost)
                continue;
            var drop = factors[index] / branch.MwPerRadian;
            mismatch = Math.Max(mismatch, Math.Abs(angles[branch.From] - angles[branch.To] - drop));
        }

        _log.Equal(LossOf(lost), "the largest sum of angles round a loop", null, mismatch, 0, largestAngle);
    }

    /// <summary>
    /// The buses that can be reached from a lost branch's first bus, each after the one that leads to it.
    /// </summary>
    private IEnumerable<(int Bus, int ReachedByBranch)> SpanningTree(int lost)
    {
        var root = _grid.Branches[lost].From;
        var isReached = new bool[_grid.Buses.Length];
        isReached[root] = true;
        var frontier = new Queue<int>([root]);
        while (frontier.TryDequeue(out var bus))
        {
            foreach (var index in _branchesAtBus[bus])
            {
                var branch = _grid.Branches[index];
                var farEnd = branch.From == bus ? branch.To : branch.From;
                if (index == lost || isReached[farEnd])
                    continue;
                isReached[farEnd] = true;
                frontier.Enqueue(farEnd);
                yield return (farEnd, index);
            }
        }
    }

    private void CheckEmergencyRatings(AuditedMarket market, int step, double[]?[] factorsByLost)
    {
        var flowsMw = market.Cleared.Intervals[step].FlowMw;
        var largestMw = new double[flowsMw.Length];
        foreach (var (factors, lostMw) in factorsByLost.Zip(flowsMw))
        {
            if (factors is null)
                continue;
            for (var branch = 0; branch < flowsMw.Length; branch++)
                largestMw[branch] = Math.Max(largestMw[branch], Math.Abs(flowsMw[branch] + (factors[branch] * lostMw)));
        }

        var scaleMw = market.ScaleMw(step);
        foreach (var (branch, mw) in _grid.Branches.Zip(largestMw))
        {
            var who = $"{market.Name}, line {branch.Name}";
            _log.Within(who, "the flow after the worst outage", step, mw, 0, branch.EmergencyMw, scaleMw);
        }
    }
}

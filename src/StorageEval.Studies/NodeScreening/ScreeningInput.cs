using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Time;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.NodeScreening;

/// <summary>A node's price per MWh in each step.</summary>
internal sealed record NodePrices(string Name, double[] Prices);

/// <summary>The nodes' prices on one timeline, in the order of their names.</summary>
internal sealed record ScreeningInput(
    Timeline Timeline,
    IReadOnlyList<NodePrices> Nodes,
    NodePrices Reference,
    IReadOnlyList<string> Skipped
)
{
    private const long MaxValues = 400_000_000;

    public static ScreeningInput Read(ScreeningScenario scenario, StudyInputs inputs)
    {
        var findings = inputs.Findings;
        var read = inputs.Files.ReadEachSeries(scenario.Prices, Quantity.PricePerMwh, scenario.Timezone, findings);
        var timeline = PeriodOf(scenario, read, inputs);
        var completeCount = read.Count(node =>
            node.Series.Start <= timeline.Start
            && node.Series.End >= timeline.End
            && !node.Series.Values.Any(double.IsNaN)
        );
        inputs.Memory.ReserveSeries(
            completeCount,
            timeline,
            "use fewer nodes in 'prices', a shorter 'period' or a longer 'step'"
        );
        var nodes = new List<NodePrices>();
        var skipped = new List<(string Name, InputProblem Cause)>();
        var filled = new List<string>();
        foreach (var (name, series) in read)
        {
            // Thousands of nodes may share a fault, so each reports apart and the reports are summed up.
            var own = new Findings();
            var prices = new InputSeries(scenario.Prices, series, own) { Part = name }.On(timeline);
            filled.AddRange(own.Warnings);
            if (prices is not null)
                nodes.Add(new NodePrices(name, prices));
            else
                skipped.Add((name, own.Problems[0]));
        }

        if (skipped is [var (_, cause), ..] && (scenario.IncompleteNodes == IncompleteRule.Refuse || nodes.Count == 0))
            throw new InputException(
                cause.Place,
                $"{cause.Message} Nodes that lack prices: {skipped.Count:N0} of "
                    + $"{read.Count:N0}.{(nodes.Count == 0 ? "" : " 'incomplete_nodes: skip' leaves them out.")}"
            );
        if (skipped.Count > 0)
            findings.Warn(
                $"Nodes left out for lack of prices: {skipped.Count:N0} of {read.Count:N0}, "
                    + $"listed in the table 'skipped'. The first: {skipped[0].Cause.Message}"
            );
        if (filled.Count > 0)
            findings.Warn($"Nodes with gaps filled: {filled.Count:N0}. {string.Join(' ', filled.Take(3))}");
        findings.ThrowIfRefused();
        return new ScreeningInput(
            timeline,
            nodes,
            ReferenceOf(scenario, nodes),
            [.. skipped.Select(node => node.Name)]
        );
    }

    // Nodes come and go, so the default period is the one that most of them have, not the part that all share.
    private static Timeline PeriodOf(ScreeningScenario scenario, IReadOnlyList<NamedSeries> read, StudyInputs inputs)
    {
        var usual = read.GroupBy(node => (node.Series.Start, node.Series.End), node => node.Series)
            .MaxBy(same => (same.Count(), same.Key.End - same.Key.Start))!
            .First();
        var shortest = read.Min(node => node.Series.Step);
        var step = scenario.Step ??= AuctionSettings.Allows(shortest) ? shortest : Steps.Hour;
        if (read.Any(node => node.Series.Step != step))
            inputs.Findings.Warn(
                $"Prices are averaged over steps of {Steps.Format(step)}, or held where their own are longer. "
                    + "Shorter intervals offer more to trade."
            );
        if (scenario.Period is null && read.Any(node => node.Series.Start < usual.Start || node.Series.End > usual.End))
            inputs.Findings.Warn(
                "Some nodes have prices beyond the period that most have, which alone is used; "
                    + "set 'period' to choose another."
            );
        var timeline = inputs.Period(step, new InputSeries(scenario.Prices, usual, inputs.Findings));
        inputs.Findings.ThrowIfRefused();
        return (long)timeline!.Count * read.Count <= MaxValues
            ? timeline
            : throw new InputException(
                scenario.PlaceOf(nameof(scenario.Prices)),
                $"{read.Count:N0} nodes over {timeline.Count:N0} steps pass the limit of {MaxValues:N0} prices; "
                    + "shorten 'period' or lengthen 'step'."
            );
    }

    private static NodePrices ReferenceOf(ScreeningScenario scenario, List<NodePrices> nodes)
    {
        if (scenario.ReferenceNode is not { } wanted)
            return nodes.Count == 1 ? nodes[0] : new NodePrices("the mean of all nodes", Mean(nodes));

        // A publisher's node is known by several columns, which its name joins with slashes.
        var exact = nodes.FindAll(node => node.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        var fitting =
            exact.Count > 0
                ? exact
                : nodes.FindAll(node => node.Name.Split('/').Contains(wanted, StringComparer.OrdinalIgnoreCase));
        if (fitting is [var only])
            return only;
        var example = fitting.FirstOrDefault()?.Name
            ?? Spelling.Nearest(wanted, nodes.Select(node => node.Name))
            ?? nodes[0].Name;
        throw new InputException(
            scenario.PlaceOf(nameof(scenario.ReferenceNode)),
            $"{(fitting.Count == 0 ? "no node with all its prices is" : "several nodes are")} named "
                + $"{Spelling.Quote(wanted)}; expected a name such as {Spelling.Quote(example)}."
        );
    }

    private static double[] Mean(List<NodePrices> nodes)
    {
        var sums = new double[nodes[0].Prices.Length];
        foreach (var (_, prices) in nodes)
        {
            for (var step = 0; step < sums.Length; step++)
                sums[step] += prices[step];
        }

        return Array.ConvertAll(sums, sum => sum / nodes.Count);
    }
}

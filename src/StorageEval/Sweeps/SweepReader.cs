using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data.Scenarios;

namespace StorageEval.Sweeps;

/// <summary>Reads the <c>sweep</c> of a scenario. Its values may be of any shape, so it is not a section.</summary>
internal sealed class SweepReader(SettingNode node, IReadOnlyList<string> overrides)
{
    private const int MaxCases = 10_000;

    private static readonly string[] FixedKeys = ["format", "study", "currency", "result_format", Sweep.Key];

    private readonly MapNode _sweep = Mapping(node, "grid", "cases", "seeds", "compare");

    public string? Compare => Text(_sweep["compare"], "the name of a total, such as profit");

    public List<SweepCase> ReadCases()
    {
        var listed = Listed();
        List<Assignment[]> axes =
        [
            .. Entries(_sweep["grid"], "a list of values for each key").Select(axis => Axis(axis.Key, axis.Value)),
        ];
        if (_sweep["seeds"] is { } seeds and not NullNode)
            axes.Add(Axis("seed", seeds));
        if (axes.Count == 0 && listed[0].Name is null)
            throw new InputException(node.Place, "this sweep varies nothing; give it 'grid', 'cases' or 'seeds'.");
        var count = axes.Aggregate((double)listed.Count, (product, axis) => product * axis.Length);
        if (count > MaxCases)
            throw new InputException(node.Place, $"this sweep has {count:N0} cases; the limit is {MaxCases:N0}.");

        foreach (var (_, set) in listed)
            RefuseIgnored([.. set, .. axes.Select(axis => axis[0])]);
        RefuseOverridden(listed.ConvertAll(entry => (Assignment[])[.. entry.Set, .. axes.Select(axis => axis[0])]));
        var combinations = axes.Aggregate(new List<Assignment[]> { Array.Empty<Assignment>() }, (soFar, axis) =>
            [.. soFar.SelectMany(_ => axis, (first, one) => (Assignment[])[.. first, one])]
        );
        return
        [
            .. listed
                .SelectMany(_ => combinations, (entry, crossed) => (entry, crossed))
                .Select((one, index) => new SweepCase(index + 1, one.entry.Name, one.entry.Set, one.crossed)),
        ];
    }

    private static MapNode Mapping(SettingNode given, params string[] keys)
    {
        var map =
            given as MapNode
            ?? throw new InputException(given.Place, $"expected a mapping with the keys {string.Join(", ", keys)}.");
        foreach (var (key, value) in map.Entries.Where(entry => !keys.Contains(entry.Key)))
        {
            var advice = Spelling.Nearest(key, keys) is { } nearest
                ? $"Did you mean '{nearest}'?"
                : $"The keys here are {string.Join(", ", keys)}.";
            throw new InputException(value.Place, $"unknown key {Spelling.Quote(key)}. {advice}");
        }

        return map;
    }

    private static IReadOnlyList<KeyValuePair<string, SettingNode>> Entries(SettingNode? given, string expected) =>
        given switch
        {
            null or NullNode => [],
            MapNode map => map.Entries,
            _ => throw new InputException(given.Place, $"expected a mapping with {expected}."),
        };

    private static string? Text(SettingNode? given, string expected) =>
        given switch
        {
            null or NullNode => null,
            ScalarNode scalar when !string.IsNullOrWhiteSpace(scalar.Text) => scalar.Text.Trim(),
            _ => throw new InputException(given.Place, $"expected {expected}."),
        };

    private static Assignment[] Axis(string key, SettingNode values)
    {
        if (values is not ListNode { Items.Count: > 0 } list)
            throw new InputException(values.Place, "expected a list of at least one value, such as [1, 2, 4].");
        Assignment[] axis = [.. list.Items.Select(value => new Assignment(key, value))];
        return axis.GroupBy(one => one.Text).FirstOrDefault(alike => alike.Count() > 1) is { } repeated
            ? throw new InputException(
                repeated.Last().Value.Place,
                $"the value {Spelling.Quote(repeated.Key)} is given twice; keep one."
            )
            : axis;
    }

    /// <summary>A key that a later one replaces, whole or as part of its section, would have no effect.</summary>
    private static void RefuseIgnored(Assignment[] inOrder)
    {
        foreach (var (index, (key, value)) in inOrder.Index())
        {
            var parts = Overrides.Parts(key)
                ?? throw new InputException(
                    value.Place,
                    $"found {Spelling.Quote(key)}; expected a key such as aggregators[0].assets[0].power_mw."
                );
            if (FixedKeys.Contains(parts[0]))
                throw new InputException(
                    value.Place,
                    $"'{parts[0]}' must be the same in all cases, so it cannot be swept."
                );
            if (Array.Find(inOrder[..index], earlier => Covers(key, earlier.Key)) is { } replaced)
                throw new InputException(
                    value.Place,
                    $"this replaces {Spelling.Quote(replaced.Key)}, which the sweep also sets; keep one of them."
                );
        }
    }

    private static bool Covers(string key, string other) =>
        Overrides.Parts(other).AsSpan().StartsWith(Overrides.Parts(key));

    private void RefuseOverridden(List<Assignment[]> cases)
    {
        if (
            overrides
                .Select(assignment => assignment.Split('=')[0].Trim())
                .FirstOrDefault(key => cases.TrueForAll(set => set.Any(swept => Covers(swept.Key, key)))) is
            { } ignored
        )
            throw new InputException(
                new Place(Place.SetOption, 0, ignored),
                $"the sweep sets this key in every case; change the sweep, or turn it off with --set {Sweep.Key}=null."
            );
    }

    private List<(string? Name, Assignment[] Set)> Listed()
    {
        if (_sweep["cases"] is not { } given || given is NullNode)
            return [(null, [])];
        if (given is not ListNode { Items.Count: > 0 } list)
            throw new InputException(
                given.Place,
                "expected a list of at least one case, such as [{name: small, set: {seed: 2}}]."
            );

        List<(string? Name, Assignment[] Set)> listed = [];
        HashSet<string> names = [];
        foreach (var entry in list.Items.Select(item => Mapping(item, "name", "set")))
        {
            var name = Text(entry["name"], "a name") ?? $"case {listed.Count + 1}";
            if (!names.Add(name))
                throw new InputException(
                    entry.Place,
                    $"two cases are named {Spelling.Quote(name)}; give each its own name."
                );
            listed.Add(
                (
                    name,
                    [.. Entries(entry["set"], "a value for each key").Select(one => new Assignment(one.Key, one.Value))]
                )
            );
        }

        return listed;
    }
}

namespace StorageEval.Core.Grids;

/// <summary>Which buses are joined to which.</summary>
internal static class Topology
{
    /// <summary>For each bus, the first bus of the part of the network that it is in.</summary>
    public static int[] Parts(int busCount, IEnumerable<(int From, int To)> links)
    {
        int[] parent = [.. Enumerable.Range(0, busCount)];
        foreach (var (from, to) in links)
        {
            var first = Root(from);
            var second = Root(to);
            parent[Math.Max(first, second)] = Math.Min(first, second);
        }

        return [.. Enumerable.Range(0, busCount).Select(Root)];

        int Root(int bus)
        {
            while (parent[bus] != bus)
            {
                // Skipping a generation keeps later searches short.
                parent[bus] = parent[parent[bus]];
                bus = parent[bus];
            }

            return bus;
        }
    }
}

using System.Globalization;
using NodaTime;
using StorageEval.Core;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Cli.SyntheticPrices;

namespace StorageEval.Tests.Planning;

/// <summary>Makes the data of the bundled renewable-mix and node-screening scenarios. STORAGEEVAL_REGENERATE=1 rewrites the files.</summary>
public class SyntheticPlanningData
{
    [Fact]
    public void The_bundled_region_is_that_of_the_generator() =>
        AssertBundled("renewable-mix/synthetic-region.csv", Region());

    [Fact]
    public void The_bundled_nodes_are_those_of_the_generator() =>
        AssertBundled("node-screening/synthetic-nodes.csv", Nodes());

    private static void AssertBundled(string name, IEnumerable<string> lines)
    {
        var (path, text) = (
            Path.Combine(Checkout.Root, "scenarios", name),
            string.Concat(lines.Select(line => line + "\n"))
        );
        if (Environment.GetEnvironmentVariable("STORAGEEVAL_REGENERATE") == "1")
            File.WriteAllText(path, text);
        Assert.Equal(text, File.ReadAllText(path));
    }

    /// <summary>A region whose load peaks in summer, when its winds are weakest.</summary>
    private static IEnumerable<string> Region()
    {
        var random = new StableRandom(1, "synthetic region");
        double heat = 0,
            cloud = 0,
            front = 0,
            coast = 0;
        yield return "hour_beginning,load_mw,solar,offshore_wind,inland_wind";
        foreach (
            var time in Enumerable.Range(0, 8760).Select(hour => new LocalDateTime(2025, 1, 1, 0, 0).PlusHours(hour))
        )
        {
            (heat, cloud, front, coast) = (
                Drift(heat, 0.99, random),
                Drift(cloud, 0.95, random),
                Drift(front, 0.97, random),
                Drift(coast, 0.96, random)
            );
            var (summer, winter) = (
                Bell(time.DayOfYear, 200, 50),
                Bell(time.DayOfYear, 15, 40) + Bell(time.DayOfYear, 380, 40)
            );
            var loadMw =
                750
                + (120 * winter)
                + ((230 + (300 * summer)) * Bell(time.Hour, 15, 5))
                + (heat * (20 + (50 * summer)));
            var solar =
                Math.Max(0, Bell(time.Hour, 12, 2.7 + (0.6 * summer) - (0.5 * winter)) - 0.08)
                * Math.Clamp(0.68 - (0.2 * cloud), 0.1, 0.95);
            var (offshore, inland) = (
                Wind((0.5 * front) + (0.85 * coast) - (0.6 * summer)),
                Wind(front - (0.9 * summer) - (0.3 * Bell(time.Hour, 13, 4)))
            );
            yield return $"{time:uuuu-MM-dd HH:mm},{loadMw:F0},{solar:0.##},{offshore:0.##},{inland:0.##}";
        }

        static double Wind(double strength) => 0.95 / (1 + Math.Exp(-1.3 * strength));
    }

    /// <summary>The bundled market's prices, with congestion of a different kind at each node.</summary>
    private static IEnumerable<string> Nodes()
    {
        var (random, wind) = (new StableRandom(1, "synthetic nodes"), 0.0);
        yield return "interval_start,hub,city,solar_valley,wind_ridge,river,peninsula";
        foreach (var cells in SyntheticPrices.Year().DayAhead.Split('\n')[1..^1].Select(line => line.Split(',')))
        {
            var (hour, hub) = (
                int.Parse(cells[0][11..13], CultureInfo.InvariantCulture),
                double.Parse(cells[1], CultureInfo.InvariantCulture)
            );
            wind = Drift(wind, 0.9, random);
            double[] prices =
            [
                hub,
                hub + (0.5 * Math.Max(0, hub - 40)),
                hub - (22 * Bell(hour, 12.5, 2.5)),
                hub - (25 * Math.Max(0, wind - 0.5)),
                14 + (0.55 * hub),
                hub + (random.Uniform() < 0.01 ? 150 : 3),
            ];
            yield return $"{cells[0][..16]}{cells[0][19..22]},{string.Join(',', prices.Select(price => (int)Math.Round(price)))}";
        }
    }
}

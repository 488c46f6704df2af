using NodaTime;
using StorageEval.Core;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Microgrid;

/// <summary>Makes the bundled scenarios' site: a made-up campus with cooling load and solar panels, in each hour of 2025.</summary>
public class SyntheticSiteTests
{
    /// <summary>After changing the generator, run this with STORAGEEVAL_REGENERATE=1 to rewrite the files.</summary>
    [Fact]
    public void The_bundled_site_is_that_of_the_generator()
    {
        var site = Rows().Prepend("load_kw,pv_kw").ToList();
        var prices = SyntheticPrices.Year().DayAhead.Split('\n').Select(row => row.Split(',')[^1]);
        foreach (
            var (study, rows) in new[]
            {
                ("sizing", site.AsEnumerable()),
                ("microgrid", site.Zip(prices, (row, price) => $"{row},{price}")),
            }
        )
        {
            var (path, text) = (
                Path.Combine(Checkout.Root, "scenarios", study, $"synthetic-{study}-site.csv"),
                string.Join('\n', rows) + "\n"
            );
            if (Environment.GetEnvironmentVariable("STORAGEEVAL_REGENERATE") == "1")
                File.WriteAllText(path, text);
            Assert.Equal(text, File.ReadAllText(path));
        }
    }

    private static IEnumerable<string> Rows()
    {
        var random = new StableRandom(1, "synthetic site");
        var heat = 0.0;
        foreach (var date in Enumerable.Range(0, 365).Select(new LocalDate(2025, 1, 1).PlusDays))
        {
            heat = (0.7 * heat) + (0.7 * random.Normal());
            var summer = (1 - Math.Cos(2 * Math.PI * (date.DayOfYear - 15) / 365)) / 2;
            var (clearness, inUse) = (
                Math.Min(1, random.Uniform(0.2 + (0.3 * summer), 1.4)),
                date.DayOfWeek < IsoDayOfWeek.Saturday ? 1 : 0.3
            );
            for (var hour = 0; hour < 24; hour++)
            {
                var coolingKw = Math.Max(0, (380 * summer * summer) + (50 * heat * summer)) * Hump(hour, 15, 9);
                var loadKw = (190 + (inUse * ((260 * Hump(hour, 13, 8)) + coolingKw))) * (1 + (0.03 * random.Normal()));
                yield return $"{loadKw:F0},{(300 + (120 * summer)) * clearness * Hump(hour, 12, 5 + (2.5 * summer)):F0}";
            }
        }
    }

    private static double Hump(int hour, double centre, double halfWidth) =>
        Math.Abs(hour - centre) < halfWidth ? Math.Cos(Math.PI / 2 * (hour - centre) / halfWidth) : 0;
}

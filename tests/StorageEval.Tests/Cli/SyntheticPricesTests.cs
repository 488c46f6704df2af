using StorageEval.Tests.Support;

namespace StorageEval.Tests.Cli;

public class SyntheticPricesTests
{
    /// <summary>After changing the generator, run this with STORAGEEVAL_REGENERATE=1 to rewrite the files.</summary>
    [Fact]
    public void The_bundled_prices_are_those_of_the_generator()
    {
        var (dayAhead, realTime) = SyntheticPrices.Year();
        foreach (
            var (name, text) in new[] { ("synthetic-day-ahead.csv", dayAhead), ("synthetic-real-time.csv", realTime) }
        )
        {
            var path = Path.Combine(Checkout.Root, "scenarios", "market", name);
            if (Environment.GetEnvironmentVariable("STORAGEEVAL_REGENERATE") == "1")
                File.WriteAllText(path, text);
            Assert.Equal(text, File.ReadAllText(path));
        }
    }
}

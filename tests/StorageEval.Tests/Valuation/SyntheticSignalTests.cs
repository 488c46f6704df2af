using StorageEval.Tests.Support;

namespace StorageEval.Tests.Valuation;

public class SyntheticSignalTests
{
    /// <summary>After changing the generator, run this with STORAGEEVAL_REGENERATE=1 to rewrite the file.</summary>
    [Fact]
    public void The_bundled_signal_is_that_of_the_generator()
    {
        var path = Path.Combine(Checkout.Root, "scenarios", "valuation", "synthetic-signal.csv");
        var text =
            $"synthetic_signal\n{string.Join('\n', SyntheticSignal.Draw(3600, seed: 1).Select(sample => sample + 0.0))}\n";
        if (Environment.GetEnvironmentVariable("STORAGEEVAL_REGENERATE") == "1")
            File.WriteAllText(path, text);

        Assert.Equal(text, File.ReadAllText(path));
    }
}

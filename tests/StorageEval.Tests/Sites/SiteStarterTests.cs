using StorageEval.Tests.Support;

namespace StorageEval.Tests.Sites;

public class SiteStarterTests
{
    private const string Meters = "synthetic-meters.csv";

    /// <summary>After changing the generator, run this with STORAGEEVAL_REGENERATE=1 to rewrite the files.</summary>
    [Theory]
    [InlineData("site-fleet", 366, 60)]
    [InlineData("peak-shaving", 35, 15)]
    public async Task The_starter_runs_on_the_meters_of_the_generator(string study, int days, int stepMinutes)
    {
        var (folder, meters) = (
            Path.Combine(Checkout.Root, "scenarios", study),
            SyntheticMeters.Table(days, stepMinutes)
        );
        if (Environment.GetEnvironmentVariable("STORAGEEVAL_REGENERATE") == "1")
            File.WriteAllText(Path.Combine(folder, Meters), meters);

        var run = await StudyRun.OfAsync(File.ReadAllText(Path.Combine(folder, $"{study}.yaml")), (Meters, meters));

        Assert.Equal(meters, File.ReadAllText(Path.Combine(folder, Meters)));
        Assert.Equal((7, 1), (run.Total("sites"), run.Total("sites_dropped")));
    }
}

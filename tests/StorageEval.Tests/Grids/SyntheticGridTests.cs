using System.Globalization;
using System.Text;
using StorageEval.Core;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Grids;

/// <summary>Makes the series of the bundled grid: three days of load, wind and sun, as forecast and as they turn out.</summary>
public class SyntheticGridTests
{
    private const int Days = 3;

    /// <summary>After changing the generator, run this with STORAGEEVAL_REGENERATE=1 to rewrite the files.</summary>
    [Theory]
    [InlineData("synthetic-forecasts.csv", 24, 0)]
    [InlineData("synthetic-actuals.csv", 96, 1)]
    public void The_bundled_series_are_those_of_the_generator(string name, int periods, double errorScale)
    {
        var (path, text) = (Path.Combine(Checkout.Root, "scenarios", "grid", name), Series(periods, errorScale));
        if (Environment.GetEnvironmentVariable("STORAGEEVAL_REGENERATE") == "1")
            File.WriteAllText(path, text);
        Assert.Equal(text, File.ReadAllText(path));
    }

    private static string Series(int periods, double errorScale)
    {
        var (text, random) = (
            new StringBuilder("Year,Month,Day,Period,1,wind,solar\n"),
            new StableRandom(1, "synthetic grid")
        );
        var (loadErrorMw, windErrorMw) = (0.0, 0.0);
        for (var step = 0; step < Days * periods; step++)
        {
            var hour = (step + 0.5) * 24 / periods;
            (loadErrorMw, windErrorMw) = (
                (0.9 * loadErrorMw) + (3 * errorScale * random.Normal()),
                (0.95 * windErrorMw) + (7 * errorScale * random.Normal())
            );
            var loadMw = 370 + (110 * Bump(hour % 24, 11, 4)) + (240 * Bump(hour % 24, 19, 3)) + loadErrorMw;
            var windMw = Math.Clamp(
                150 + (110 * Math.Sin(hour / 11)) + (50 * Math.Cos(Math.Tau * (hour - 2) / 24)) + windErrorMw,
                0,
                320
            );
            var solarMw = 175 * Math.Max(0, Math.Sin(Math.PI * ((hour % 24) - 6) / 12));
            text.Append(
                CultureInfo.InvariantCulture,
                $"2025,4,{7 + (step / periods)},{1 + (step % periods)},{loadMw:F1},{windMw:F1},{solarMw:F1}\n"
            );
        }

        return text.ToString();

        static double Bump(double hour, double peakHour, double widthHours) =>
            Math.Exp(-Math.Pow((hour - peakHour) / widthHours, 2));
    }
}

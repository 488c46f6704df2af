using NodaTime;
using StorageEval.Core;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.DemandResponse;

/// <summary>After changing the generator, run these with STORAGEEVAL_REGENERATE=1 to rewrite the files.</summary>
public class SyntheticWeatherTests
{
    [Fact]
    public void The_bundled_weather_is_that_of_the_generator() =>
        Check(
            "demand-response/synthetic-weather.csv",
            "temperature_f,cooling_kw",
            Temperatures().Select(temperature => $"{temperature:0},{CoolingKw(temperature):0}")
        );

    [Fact]
    public void The_bundled_office_is_that_of_the_generator()
    {
        var random = new StableRandom(1, "synthetic office");
        Check(
            "technology-comparison/synthetic-office.csv",
            "load_kw",
            Temperatures()
                .Select(
                    (temperature, hour) =>
                    {
                        var isOpen =
                            new LocalDate(2025, 1, 1).PlusDays(hour / 24).DayOfWeek < IsoDayOfWeek.Saturday
                            && hour % 24 is >= 7 and < 18;
                        return $"{(isOpen ? 300 + (2 * CoolingKw(temperature)) : 140 + CoolingKw(temperature)) * (1 + (0.06 * random.Normal())):0}";
                    }
                )
        );
    }

    private static void Check(string file, string header, IEnumerable<string> rows)
    {
        var (path, text) = (
            Path.Combine(Checkout.Root, "scenarios", file),
            string.Concat(rows.Prepend(header).Select(line => line + "\n"))
        );
        if (Environment.GetEnvironmentVariable("STORAGEEVAL_REGENERATE") == "1")
            File.WriteAllText(path, text);
        Assert.Equal(text, File.ReadAllText(path));
    }

    private static double CoolingKw(double temperature) => 5 + (4 * Math.Max(0, temperature - 60));

    /// <summary>A seasonal wave, a daily wave and spells that last for days, in degrees Fahrenheit.</summary>
    private static IEnumerable<double> Temperatures()
    {
        var random = new StableRandom(1, "synthetic weather");
        double spell = 0;
        for (var hour = 0; hour < 8760; hour++)
        {
            spell = (0.99 * spell) + (0.7 * random.Normal());
            yield return 64
                + (16 * Math.Cos(2 * Math.PI * (hour - 4800) / 8760))
                + (11 * Math.Cos(2 * Math.PI * (hour - 15) / 24))
                + spell;
        }
    }
}

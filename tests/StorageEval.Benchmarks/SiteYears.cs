using System.Diagnostics;
using System.Globalization;
using NodaTime;
using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Data;
using StorageEval.Tests.Support;

namespace StorageEval.Benchmarks;

/// <summary>
/// <c>site-years fleet|screen COUNT [TARIFF] [MORE KEYS OF SITES] [SOLVER]</c>: whole runs, from reading the meters to writing the report.
/// Each meter is a DOE reference building at 15 minutes, with a size and a wandering noise of its own.
/// </summary>
internal sealed class SiteYears : IBenchmark
{
    public string Name => "site-years";

    public async Task RunAsync(string[] arguments)
    {
        var count = int.Parse(arguments[1], CultureInfo.InvariantCulture);
        using var folder = new ScratchFolder();
        var meters = folder.PathOf("meters.csv");
        WriteMeters(meters, count);
        var tariff = Bench.RealData($"tariffs/urdb/{arguments.ElementAtOrDefault(2) ?? "pge-e-19"}.json");
        var keys =
            arguments[0] == "screen"
                ? $"study: peak-shaving\nload_kw: '{meters}'\ndemand_charge_per_kw: 20\noptimise: false"
                : $"study: site-fleet\nsites: {{load_kw: '{meters}', tariff: '{tariff}', {arguments.ElementAtOrDefault(3)}}}\nsolver: {arguments.ElementAtOrDefault(4) ?? "auto"}";
        var scenario = folder.WriteScenario(
            $"{keys}\ntimezone: Etc/GMT+5\ncleaning: {{min_peak_kw: 0, min_mean_kw: 0}}\n"
        );
        await TimeAsync(scenario, count);
    }

    /// <summary>A small fleet runs twice, since the first run is mostly the runtime's compiling.</summary>
    private static async Task TimeAsync(string path, int count)
    {
        for (var run = count > 10 ? 1 : 0; run < 2; run++)
        {
            var clock = Stopwatch.StartNew();
            var scenario = Scenario.Load(path, []);
            var reading = clock.Elapsed.TotalSeconds;
            var summary = await scenario.RunAsync(
                $"{path}-{run}",
                false,
                new Progress<double>(),
                CancellationToken.None
            );
            var seconds = clock.Elapsed.TotalSeconds;
            Console.WriteLine(
                $"{summary.Headline}\n{count} site-years in {seconds:F2} s, of which {reading:F2} s read and clean the meters: "
                    + $"{count / seconds:F1} a second in all, {count / (seconds - reading):F1} once read; {Bench.PeakMegabytes:F0} MB at most."
            );
        }
    }

    private static void WriteMeters(string path, int count)
    {
        var zone = DateTimeZoneProviders.Tzdb["Etc/GMT+5"];
        var shapes = ((string[])["atlanta", "losangeles"])
            .Select(city => new SeriesSettings
            {
                File = [new InputPath(Bench.RealData($"loads/doe-reference-{city}.csv.gz"), default)],
            })
            .SelectMany(file => new InputFiles().ReadEachSeries(file, Quantity.PowerKw, zone, new Findings()))
            .ToArray();
        var (year, random) = (
            new Timeline(zone, shapes[0].Series.Start, Duration.FromMinutes(15), 35_040),
            new StableRandom(1, "meters")
        );
        double[] scales = [.. Enumerable.Range(0, count).Select(_ => random.Uniform(0.5, 2))],
            noise = new double[count];
        using var writer = File.CreateText(path);
        writer.Write($"interval_start,{string.Join(',', scales.Select((_, site) => $"site-{site:0000}"))}");
        for (var step = 0; step < year.Count; step++)
        {
            writer.Write($"\n{year.Stamp(step)}");
            for (var site = 0; site < count; site++)
            {
                noise[site] = (0.8 * noise[site]) + random.Uniform(-0.05, 0.05);
                writer.Write(
                    $",{shapes[site % shapes.Length].Series.Values[step / 4] * scales[site] * (1 + noise[site]):F2}"
                );
            }
        }
    }
}

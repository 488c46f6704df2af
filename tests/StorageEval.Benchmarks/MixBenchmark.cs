using System.Diagnostics;
using System.Runtime.Intrinsics;
using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Data;
using StorageEval.Studies.RenewableMix;

namespace StorageEval.Benchmarks;

/// <summary>The optimum of a 70^5 grid over 35,040 hours for each kind of store, and the vector path beside the scalar one (alone with <c>vector</c>).</summary>
internal sealed class MixBenchmark : IBenchmark
{
    private const int Hours = 35_040;

    public string Name => "mix";

    public async Task RunAsync(string[] arguments)
    {
        // A year of PJM four times over, with a wind farm of the RTS-GMLC test system as the third source.
        var loadMw = FourYears("renewables/pjm-2025/hrl_load_metered.csv", 1);
        double[][] factors =
        [
            FourYears("renewables/pjm-2025/solar_gen.csv", 14_000),
            FourYears("renewables/pjm-2025/wind_gen.csv", 11_000),
            FourYears("rts-gmlc/RTS_Data/timeseries_data_files/WIND/DAY_AHEAD_wind.csv", 799.1, "317_WIND_1"),
        ];
        CompareWithScalar(new MixWeather(1, 0, loadMw, factors));
        if (arguments.Contains("vector"))
            return;

        var table =
            "load,solar,inland,offshore\n"
            + string.Concat(
                loadMw.Select((mw, hour) => $"{mw},{factors[0][hour]},{factors[1][hour]},{factors[2][hour]}\n")
            );
        foreach (
            var (store, maxMwh) in new[] { ("hydrogen", 15e6), ("central-battery", 3e6), ("vehicle-to-grid", 2.7e6) }
        )
        {
            foreach (var coverage in new[] { 0.9, 0.999 })
            {
                var (seconds, summary) = await Bench.RunAsync(Scenario(store, maxMwh, coverage), ("region.csv", table));
                Console.WriteLine(
                    $"  {seconds:F1} s, {(long)summary["solve"]!["iterations"]!:N0} of {Math.Pow(70, 5):N0} mixes simulated, peak {Bench.PeakMegabytes:F0} MB."
                );
            }
        }
    }

    private static string Scenario(string store, double maxMwh, double coverage)
    {
        return $$"""
            study: renewable-mix
            timezone: UTC
            load_mw: {{Column("load")}}
            coverage: {{coverage}}
            coverage_curve: []
            sources:
              - {technology: solar-2030, max_mw: 560000, output: {{Column("solar")}} }
              - {technology: inland-wind-2030, max_mw: 750000, output: {{Column("inland")}} }
              - {technology: offshore-wind-2030, max_mw: 400000, output: {{Column("offshore")}} }
            storage: {technology: {{store}}-2030, max_mw: 300000, max_mwh: {{maxMwh}} }
            """;

        static string Column(string name) => $"{{file: region.csv, column: {name}, start: 2025-01-01, step: 1h}}";
    }

    private static double[] FourYears(string file, double ratedMw, string? unstampedColumn = null)
    {
        var settings = unstampedColumn is null
            ? new SeriesSettings()
            : new()
            {
                Column = unstampedColumn,
                Start = new LocalDateTime(2020, 1, 1, 0, 0),
                Step = Duration.FromHours(1),
            };
        settings.File = [new(Bench.RealData(file), default)];
        var year = new InputFiles().ReadSeries(settings, Quantity.Plain, DateTimeZone.Utc, new Findings()).Values;
        return [.. Enumerable.Range(0, Hours).Select(hour => Math.Max(0, year[hour % 8760]) / ratedMw)];
    }

    // Both paths run every mix to the end on one thread; the best of several rounds counts.
    private static void CompareWithScalar(MixWeather weather)
    {
        var problem = new MixProblem(
            weather,
            [Axis(300e3), Axis(400e3), Axis(200e3)],
            new MixStore(Axis(300e3), Axis(3e6), 0.81, 8.33e-5)
        );
        var random = new Random(1);
        int[][] mixes =
        [
            .. Enumerable.Range(0, 32 * MixBatch.Size).Select(_ => random.GetItems([.. Enumerable.Range(0, 70)], 5)),
        ];
        var batch = new MixBatch(problem);
        var scalar = Time(() => mixes.Sum(mix => Hours - MixDispatch.CoveredSteps(problem, mix)));
        var vector = Time(() => mixes.Chunk(MixBatch.Size).Sum(some => batch.Failures(some, Hours).ToArray().Sum()));
        Console.WriteLine(
            $"A mix takes {scalar.Microseconds:F1} µs scalar and {vector.Microseconds:F1} µs in vectors ({(Vector512.IsHardwareAccelerated ? "512-bit" : "narrower")}): "
                + $"{scalar.Microseconds / vector.Microseconds:F1} times as fast. Failed hours: {scalar.Failures:N0} and {vector.Failures:N0}."
        );

        static MixAxis Axis(double max) => new("", max, 70, 1);

        (double Microseconds, double Failures) Time(Func<double> simulate) =>
            Enumerable
                .Range(0, 15)
                .Min(_ =>
                {
                    var clock = Stopwatch.StartNew();
                    var failures = simulate();
                    return (clock.Elapsed.TotalMicroseconds / mixes.Length, failures);
                });
    }
}

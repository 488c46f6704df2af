using System.Diagnostics;
using StorageEval.Tests.Clusters.Faults;
using StorageEval.Tests.Clusters.Processes;

namespace StorageEval.Benchmarks;

/// <summary>The fault run, with the arguments [FAULTS [SEED]]. It needs Linux or macOS, for signals.</summary>
internal sealed class FaultBenchmark : IBenchmark
{
    private const string LogsFile = "fault-run-silos.log";

    public string Name => "faults";

    public async Task RunAsync(string[] arguments)
    {
        var count = arguments.Length > 0 ? int.Parse(arguments[0], provider: null) : 200;
        var seed = arguments.Length > 1 ? int.Parse(arguments[1], provider: null) : 1;
        var clock = Stopwatch.StartNew();
        using var azurite = new Azurite();
        await azurite.StartAsync();
        using var faultRun = new FaultRun(azurite);
        List<DisturbedRun> runs = [];
        try
        {
            await foreach (var run in faultRun.StrikeAsync(Fault.Draw(seed).Take(count)))
            {
                runs.Add(run);
                Console.WriteLine($"{clock.Elapsed:hh\\:mm\\:ss} {Describe(run)}");
            }
        }
        catch (Exception fault)
        {
            // Left uncaught, it could end the process before the silos are killed.
            await File.WriteAllTextAsync(LogsFile, faultRun.Silos.Logs);
            Console.WriteLine($"The fault run failed. The silos' logs are in {LogsFile}.\n{fault}");
            Environment.ExitCode = 1;
            return;
        }

        PrintTotals(runs, faultRun.Silos);
        if (runs.Exists(run => run.Differences.Count > 0))
            Environment.ExitCode = 1;
    }

    private static string Describe(DisturbedRun run)
    {
        var verdict = run.Differences.Count == 0 ? "identical" : $"DIFFERENT {string.Join(", ", run.Differences)}";
        var faults = string.Join(", ", run.Faults);
        var stall = run.LongestStall.TotalSeconds;
        return $"{run.Workload}: {verdict}; {run.Status.Attempts} attempts; stalled up to {stall:F0} s; [{faults}]";
    }

    private static void PrintTotals(List<DisturbedRun> runs, SupervisedSilos silos)
    {
        foreach (var workload in runs.GroupBy(run => run.Workload))
        {
            var counts = workload.SelectMany(run => run.Faults).Order().CountBy(kind => kind);
            var listed = string.Join(", ", counts.Select(count => $"{count.Value} {count.Key}"));
            Console.WriteLine($"{workload.Key}, {workload.Count()} runs: {listed}");
        }

        var faults = runs.Sum(run => run.Faults.Count);
        var identical = runs.Count(run => run.Differences.Count == 0);
        var restarts = runs.Sum(run => run.Status.Attempts - 1);
        var lostCalls = runs.SelectMany(run => run.Status.Notices)
            .Count(notice => notice.Text.StartsWith("A call between silos was lost", StringComparison.Ordinal));
        var stall = runs.Max(run => run.LongestStall.TotalSeconds);
        Console.WriteLine(
            $"{faults} faults in {runs.Count} runs, of which {identical} are identical to unbroken ones."
        );
        Console.WriteLine($"{restarts} restarts, {lostCalls} of them for a lost call. Longest stall: {stall:F0} s.");
        Console.WriteLine($"{silos.Ended} silos were replaced, {silos.Expulsions} after unanswered roll calls.");
        Console.WriteLine($"{silos.TemporaryFolders} temporary folders are left.");
    }
}

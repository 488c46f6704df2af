using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Runs;
using StorageEval.Tests.Clusters.Processes;

namespace StorageEval.Benchmarks;

/// <summary>Counts a market's grain calls, and the bytes of their arguments and answers as they would be sent between silos.</summary>
internal sealed class MessageBenchmark : IBenchmark
{
    private const int Assets = 4096;
    private const int Days = 10;

    private readonly ConcurrentDictionary<string, (long Calls, long Bytes)> _traffic = new();

    public string Name => "messages";

    public async Task RunAsync(string[] arguments)
    {
        using var workload = new Workload(["market"]);
        var (conduct, shardSize) = (
            arguments.ElementAtOrDefault(0) ?? "price-taker",
            arguments.ElementAtOrDefault(1) ?? "1024"
        );
        File.WriteAllText(workload.ScenarioPath, LongScenarios.Market(Assets, Days));
        var scenario = Scenario.Load(
            workload.ScenarioPath,
            [$"aggregators[0].conduct={conduct}", $"solve.shard_size={shardSize}"],
            forCluster: true
        );
        var store = new RunStore(new FolderBlobs(workload.PathOf("store")));
        var options = new RunOptions(workload.PathOf("out"), Overwrite: false) { NewPace = () => null };
        await scenario.SaveInputsAsync(store, CancellationToken.None);
        await using var cluster = await EmbeddedCluster.StartAsync(
            store,
            (silo, port) => silo.UseLocalhostClustering(port, gatewayPort: 0).AddIncomingGrainCallFilter(CountAsync),
            CancellationToken.None
        );
        using var results = scenario.OpenResults(options);
        var job = await scenario.Submission.PrepareAsync(store, CancellationToken.None);
        await RunFiles.WriteAsync(
            job,
            scenario.Submission,
            results,
            new Attempt(cluster, store, options, CancellationToken.None)
        );

        Console.WriteLine($"{Assets:N0} assets for {Days} days, {conduct}, shards of {shardSize}. For each asset-day:");
        foreach (var (kind, (calls, bytes)) in _traffic.OrderBy(entry => entry.Key, StringComparer.Ordinal))
            Console.WriteLine(
                $"  {kind, -48} {(double)calls / (Assets * Days), 10:G3} calls {(double)bytes / (Assets * Days), 10:N1} bytes"
            );
    }

    private async Task CountAsync(IIncomingGrainCallContext call)
    {
        await call.Invoke();
        if (call.InterfaceMethod.DeclaringType is not { Namespace: "StorageEval.Grains" } grain)
            return;
        var serializer = call.TargetContext.ActivationServices.GetRequiredService<Serializer>();
        var bytes = Enumerable
            .Range(0, call.Request.GetArgumentCount())
            .Select(call.Request.GetArgument)
            .Append(call.Result)
            .Sum(part => (long)serializer.SerializeToArray(part).Length);
        var kind =
            $"{grain.Name} {call.InterfaceMethod.GetGenericArguments().FirstOrDefault()?.Name ?? call.MethodName}";
        _traffic.AddOrUpdate(kind, (1, bytes), (_, sum) => (sum.Calls + 1, sum.Bytes + bytes));
    }
}

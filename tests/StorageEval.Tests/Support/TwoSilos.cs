using System.Collections.Concurrent;
using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using StorageEval.Data.Records;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Runs;

namespace StorageEval.Tests.Support;

/// <summary>
/// Two silos in this process, joined over loopback. Every message is serialised, even within a silo, so a type that
/// cannot travel fails wherever its grain happens to be placed.
/// </summary>
/// <param name="noticeFaults">Sets up how each silo notices what is lost.</param>
internal sealed class TwoSilos(Action<ISiloBuilder> noticeFaults) : IAsyncDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _clusterId = $"{Guid.NewGuid():N}";
    private readonly List<EmbeddedCluster> _silos = [];
    private readonly ConcurrentDictionary<(int Silo, string Method), int> _calls = new();
    private IPEndPoint? _primary;

    /// <summary>As a study on the first silo sees it.</summary>
    public GrainCluster Cluster => _silos[0];

    /// <summary>How many cases or blocks the workers of each silo were given.</summary>
    public int[] SolvesBySilo => CallsBySilo($"{nameof(IWorkerGrain)}.{nameof(IWorkerGrain.SolveAsync)}");

    private RunStore Store => new(new FolderBlobs(_folder.Root));

    public static Task<TwoSilos> StartAsync(int atFirst = 2) =>
        StartAsync(silo => silo.NoticeLostCalls(new FailureTimeout(TimeSpan.FromMinutes(1))), atFirst);

    public static async Task<TwoSilos> StartAsync(Action<ISiloBuilder> noticeFaults, int atFirst = 2)
    {
        var silos = new TwoSilos(noticeFaults);
        while (silos._silos.Count < atFirst)
            await silos.JoinAsync();
        return silos;
    }

    /// <summary>The calls that each silo received, of methods named like <c>IWorkerGrain.SolveAsync</c>.</summary>
    public int[] CallsBySilo(string methodPrefix) =>
        [
            .. _silos.Select(
                (_, silo) =>
                    _calls
                        .Where(call =>
                            call.Key.Silo == silo && call.Key.Method.StartsWith(methodPrefix, StringComparison.Ordinal)
                        )
                        .Sum(call => call.Value)
            ),
        ];

    public async Task JoinAsync()
    {
        var number = _silos.Count;
        _silos.Add(
            await EmbeddedCluster.StartAsync(
                Store,
                (silo, port) =>
                {
                    _primary = number == 0 ? new IPEndPoint(IPAddress.Loopback, port) : _primary;
                    noticeFaults(silo);
                    silo.UseLocalhostClustering(port, gatewayPort: 0, _primary, clusterId: _clusterId)
                        .AddIncomingGrainCallFilter(call => ReceiveAsync(number, call));
                },
                CancellationToken.None
            )
        );
        while (_silos.Exists(silo => silo.Silos().Count < _silos.Count))
            await Task.Delay(10);
    }

    public async Task StopSecondAsync()
    {
        await _silos[1].DisposeAsync();
        _silos.RemoveAt(1);
    }

    /// <summary>Runs a scenario file as a cluster would, from a packed submission and recorded inputs.</summary>
    public async Task<RunSummary> RunAsync(string scenarioPath, string outFolder, params string[] overrides)
    {
        var (scenario, store) = (
            Scenario.Load(scenarioPath, overrides, forCluster: true),
            Store.At($"{Guid.NewGuid():N}")
        );
        var (options, cancellation) = (
            new RunOptions(outFolder, Overwrite: false),
            TestContext.Current.CancellationToken
        );
        await scenario.SaveInputsAsync(store, cancellation);
        var submission = RecordBytes.Read<Submission>(RecordBytes.Write(scenario.Submission));
        using var results = scenario.OpenResults(options);
        var summary = await RunFiles.WriteAsync(
            await submission.PrepareAsync(store, cancellation),
            submission,
            results,
            new Attempt(Cluster, store, options, cancellation)
        );
        RunFiles.Publish(results, summary, cancellation);
        return summary;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var silo in Enumerable.Reverse(_silos))
            await silo.DisposeAsync();
        _folder.Dispose();
    }

    private async Task ReceiveAsync(int silo, IIncomingGrainCallContext call)
    {
        if (call.InterfaceMethod.DeclaringType!.Assembly != typeof(GrainCluster).Assembly)
        {
            await call.Invoke();
            return;
        }

        _calls.AddOrUpdate((silo, $"{call.InterfaceMethod.DeclaringType.Name}.{call.MethodName}"), 1, (_, count) =>
            count + 1
        );
        var serializer = call.TargetContext.ActivationServices.GetRequiredService<Serializer>();
        for (var index = 0; index < call.Request.GetArgumentCount(); index++)
        {
            if (call.Request.GetArgument(index) is { } argument and not CancellationToken)
                call.Request.SetArgument(index, Copy(argument));
        }

        await call.Invoke();
        if (call.Result is { } result)
            call.Result = Copy(result);

        object Copy(object value) => serializer.Deserialize<object>(serializer.SerializeToArray(value))!;
    }
}

using System.IO.Pipelines;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using StorageEval.Core;
using StorageEval.Grains;
using StorageEval.Tests.Clusters;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Grains;

/// <summary>These run alone, since their failure timeout is too short for a starved process.</summary>
[Collection(typeof(RealProcesses))]
public sealed class LostCallTests
{
    private static readonly FailureTimeout Timeout = new(TimeSpan.FromSeconds(1));

    private readonly List<RollCall> _rollCalls = [];
    private readonly FatalErrors _fatalErrors = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_call_or_an_answer_that_is_lost_is_noticed(bool losesAnswer)
    {
        await using var silos = await StartLosingFirstSolveAsync(losesAnswer);
        var worker = NewWorker(silos);

        var solving = worker.SolveAsync(0, Cancellation);

        await ChildProcess.UntilAsync(() => Task.FromResult(_rollCalls[0].LateCalls() == 1), () => "It was not late.");
        await Assert.ThrowsAsync<CallLostException>(() => solving);
        Assert.Equal(0, _rollCalls[0].LateCalls());
    }

    [Fact]
    public async Task A_lost_case_is_solved_again()
    {
        await using var silos = await StartLosingFirstSolveAsync(losesAnswer: true);

        var results = silos.Cluster.MapAsync(new Sleep(), [1, 2, 3], Cancellation);

        Assert.Equal([1, 2, 3], await results.ToListAsync(Cancellation));
    }

    [Fact]
    public async Task Neither_a_long_solve_nor_the_call_that_waits_behind_it_is_taken_for_lost()
    {
        await using var silos = await StartAsync(call => call.Invoke());
        var worker = NewWorker(silos);
        var longMilliseconds = 3 * (int)Timeout.Length.TotalMilliseconds;
        await worker.AssignAsync();

        var solved = Task.WhenAll(
            worker.SolveAsync(longMilliseconds, Cancellation),
            worker.SolveAsync(1, Cancellation)
        );

        Assert.Equal(longMilliseconds + 1, (await solved).Sum());
    }

    [Fact]
    public async Task Of_two_living_silos_that_cannot_talk_one_is_given_up()
    {
        // Orleans' own probes still get through, so it would never cast a vote.
        SiloAddress? unheard = null;
        await using var silos = await StartAsync(call =>
            unheard is not null && call.TargetId.Key.ToString() == GrainKey.Of(unheard)
                ? new TaskCompletionSource().Task
                : call.Invoke()
        );

        unheard = silos.Cluster.Silos()[1];

        Assert.Contains("I am dead", await _fatalErrors.First.Task.WaitAsync(TimeSpan.FromMinutes(1), Cancellation));
    }

    [Fact]
    public async Task A_grain_that_speaks_for_a_silo_does_not_stay_on_another()
    {
        await using var silos = await TwoSilos.StartAsync(atFirst: 1);
        var grains = silos.Cluster.Silo.Grains;
        var notYetKnown = SiloAddress.New(silos.Cluster.Silo.Address.Endpoint, gen: 1);
        var misplaced = grains.GetGrain<ISiloGrain>(GrainKey.Of(notYetKnown));

        await Assert.ThrowsAsync<GrainLostException>(misplaced.CoresAsync);

        // The silo's own list is asked, since the directory's answer may come from a cache.
        var management = grains.GetGrain<IManagementGrain>(0);
        await ChildProcess.UntilAsync(
            async () =>
                (await management.GetDetailedGrainStatistics()).All(one => one.GrainId != misplaced.GetGrainId()),
            () => "It stays where it was put."
        );
    }

    [Fact]
    public async Task A_connection_is_closed_only_once_nothing_arrives_on_it()
    {
        var pipe = new Pipe();
        await using var connection = new DefaultConnectionContext
        {
            Transport = new DuplexPipe(pipe.Reader, pipe.Writer),
        };
        var builder = new ConnectionBuilder(null!);
        new SilentConnections(new FailureTimeout(TimeSpan.FromSeconds(0.3))).Watch(builder);
        builder.Run(open => open.Transport.Input.CopyToAsync(Stream.Null, open.ConnectionClosed));
        var reading = builder.Build()(connection);

        for (var message = 0; message < 50; message++)
        {
            await pipe.Writer.WriteAsync(new byte[1], Cancellation);
            await Task.Delay(20, Cancellation);
        }

        Assert.False(reading.IsCompleted);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            reading.WaitAsync(TimeSpan.FromMinutes(1), Cancellation)
        );
    }

    private static WorkerProxy<int, int> NewWorker(TwoSilos silos) =>
        silos.Cluster.NewWorker(new Calculation<int, int>(new Sleep(), OwnsWork: false), silos.Cluster.Silos()[1]);

    private Task<TwoSilos> StartAsync(OutgoingGrainCallFilterDelegate network) =>
        TwoSilos.StartAsync(silo =>
        {
            silo.Services.AddSingleton<IFatalErrorHandler>(_fatalErrors);
            silo.NoticeLostCalls(Timeout)
                .AddOutgoingGrainCallFilter(network)
                .AddStartupTask(
                    (services, _) =>
                    {
                        _rollCalls.Add(services.GetRequiredService<RollCall>());
                        return Task.CompletedTask;
                    }
                );
        });

    private Task<TwoSilos> StartLosingFirstSolveAsync(bool losesAnswer)
    {
        var solves = 0;
        return StartAsync(SendAsync);

        async Task SendAsync(IOutgoingGrainCallContext call)
        {
            var isLost = call.MethodName == nameof(IWorkerGrain.SolveAsync) && Interlocked.Increment(ref solves) == 1;
            if (!isLost || losesAnswer)
                await call.Invoke();
            if (isLost)
                await new TaskCompletionSource().Task;
        }
    }

    /// <summary>Stands in for Orleans' handler, which would end the process.</summary>
    private sealed class FatalErrors : IFatalErrorHandler
    {
        public TaskCompletionSource<string?> First { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public bool IsUnexpected(Exception exception) => true;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
            First.TrySetResult(context);
    }

    private sealed record DuplexPipe(PipeReader Input, PipeWriter Output) : IDuplexPipe;

    private sealed record Sleep : IWork<int, int>
    {
        public int Solve(int item, CancellationToken cancellation)
        {
            Thread.Sleep(item);
            return item;
        }
    }
}

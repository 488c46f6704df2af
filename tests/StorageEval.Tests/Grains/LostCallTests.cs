using StorageEval.Core;
using StorageEval.Grains;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Grains;

public sealed class LostCallTests
{
    private static readonly FailureTimeout Timeout = new(TimeSpan.FromSeconds(0.6));

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_call_or_an_answer_that_is_lost_is_noticed(bool losesAnswer)
    {
        await using var silos = await StartLosingFirstSolveAsync(losesAnswer);
        var worker = NewWorker(silos);

        await Assert.ThrowsAsync<CallLostException>(() => worker.SolveAsync(0, Cancellation));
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
        await using var silos = await TwoSilos.StartAsync(silo => silo.NoticeLostCalls(Timeout));
        var worker = NewWorker(silos);
        var longMilliseconds = 5 * (int)Timeout.Length.TotalMilliseconds;
        await worker.AssignAsync();

        var solved = Task.WhenAll(
            worker.SolveAsync(longMilliseconds, Cancellation),
            worker.SolveAsync(1, Cancellation)
        );

        Assert.Equal(longMilliseconds + 1, (await solved).Sum());
    }

    private static WorkerProxy<int, int> NewWorker(TwoSilos silos) =>
        silos.Cluster.NewWorker(new Calculation<int, int>(new Sleep(), OwnsWork: false), silos.Cluster.Silos()[1]);

    private static Task<TwoSilos> StartLosingFirstSolveAsync(bool losesAnswer)
    {
        var solves = 0;
        return TwoSilos.StartAsync(silo => silo.NoticeLostCalls(Timeout).AddOutgoingGrainCallFilter(SendAsync));

        async Task SendAsync(IOutgoingGrainCallContext call)
        {
            var isLost = call.MethodName == nameof(IWorkerGrain.SolveAsync) && Interlocked.Increment(ref solves) == 1;
            if (!isLost || losesAnswer)
                await call.Invoke();
            if (isLost)
                await new TaskCompletionSource().Task;
        }
    }

    private sealed record Sleep : IWork<int, int>
    {
        public int Solve(int item, CancellationToken cancellation)
        {
            Thread.Sleep(item);
            return item;
        }
    }
}

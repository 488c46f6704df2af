using StorageEval.Core;
using StorageEval.Grains;

namespace StorageEval.Tests.Grains;

public class WorkerTests
{
    [Fact]
    public async Task Results_come_in_the_order_of_the_cases_and_a_failure_keeps_its_message()
    {
        var cancellation = TestContext.Current.CancellationToken;
        await using var cluster = await EmbeddedCluster.StartAsync(cancellation);

        var results = await cluster
            .MapAsync(new Multiply(3), Enumerable.Range(0, 100), cancellation)
            .ToListAsync(cancellation);
        var failure = await Assert.ThrowsAsync<RunFailedException>(async () =>
            await cluster.MapAsync(new Multiply(3), [1, -1], cancellation).ToListAsync(cancellation)
        );

        Assert.Equal(Enumerable.Range(0, 100).Select(number => 3 * number), results);
        Assert.Equal("-1 is negative.", failure.Message);
    }

    internal sealed record Multiply(int Factor) : IWork<int, int>
    {
        public int Solve(int item, CancellationToken cancellation)
        {
            Thread.Sleep(item % 7 == 0 ? 5 : 0);
            return item >= 0 ? item * Factor : throw new RunFailedException($"{item} is negative.");
        }
    }
}

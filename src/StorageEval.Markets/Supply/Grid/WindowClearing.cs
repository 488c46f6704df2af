using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Markets.Grid.Model;

namespace StorageEval.Markets.Grid;

/// <summary>Commits and dispatches a window, or says why that cannot be done.</summary>
internal static class WindowClearing
{
    private const double NoticeableMw = 1e-6;

    public static Commitment Commit(Window window) => CommitmentSearch.Find(window) ?? throw Infeasible(window);

    public static Dispatched Dispatch(Window window, Commitment commitment) =>
        Dispatch(window with { IsOn = (unit, step) => step < window.Count ? commitment.IsOn[unit][step] : null });

    public static Dispatched Dispatch(Window window)
    {
        using var model = new GridModel(window, isForCommitment: false);
        return model.Dispatch() ?? throw Infeasible(window);
    }

    private static Exception Infeasible(Window window)
    {
        var start = $"{window.Name}: no schedule is feasible.";
        return
            window.Storage.Stores.Length > 0
            && CommitmentSearch.Find(window with { Storage = StorageBids.None }) is not null
            ? new RunFailedException(
                $"{start} The grid cannot supply or take the energy that the stores it schedules need to reach their end states; "
                    + "use 'horizon_end: free', or move or shrink them."
            )
            : new InputException(
                new Place("market.grid"),
                $"{start} {Cause(window with { Storage = StorageBids.None })}"
            );
    }

    private static string Cause(Window window)
    {
        if (window.Rules.IsStrict)
        {
            var lenient = window with
            {
                Rules = window.Rules with { IsStrict = false, MipGap = Math.Max(window.Rules.MipGap, 0.01) },
            };
            var shortfalls = Dispatch(lenient, Commit(lenient))
                .Intervals.SelectMany(
                    (interval, step) => Shortfalls(window, interval).Select(text => $"In period {step + 1}, {text}. ")
                );
            return $"{shortfalls.FirstOrDefault()}Correct the case, or set 'value_of_lost_load' to clear it with penalties.";
        }

        return "Even with load shed, the lines cannot carry what phase shifters, DC lines' minimum flows or units' minimum consumption force on them.";
    }

    private static IEnumerable<string> Shortfalls(Window window, GridInterval interval)
    {
        foreach (var (bus, mw) in window.Grid.Buses.Zip(interval.LostLoadMw).Where(bus => bus.Second > NoticeableMw))
            yield return $"generators and lines fall {mw:G6} MW short of the load at bus {Spelling.Quote(bus.Name)}";
        foreach (var (bus, mw) in window.Grid.Buses.Zip(interval.SurplusMw).Where(bus => bus.Second > NoticeableMw))
            yield return $"{mw:G6} MW that must be generated at bus {Spelling.Quote(bus.Name)} has nowhere to go";
        foreach (
            var (product, cleared) in window
                .Grid.Reserves.Zip(interval.Reserves)
                .Where(product => product.Second.ShortageMw > NoticeableMw)
        )
            yield return $"the reserve {Spelling.Quote(product.Name)} is {cleared.ShortageMw:G6} MW short";
    }
}

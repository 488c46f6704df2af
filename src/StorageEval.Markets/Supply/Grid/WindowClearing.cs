using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Markets.Supply.Grid.Model;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>Commits and dispatches a window, or says why that cannot be done.</summary>
internal static class WindowClearing
{
    /// <summary>A smaller shortfall is the solver's noise.</summary>
    private const double NoticeableMw = 1e-6;

    /// <summary>A rough commitment is enough to show where a case falls short.</summary>
    private const double DiagnosisGap = 0.01;

    public static Commitment Commit(Window window) => CommitmentSearch.Find(window) ?? throw Infeasible(window);

    /// <summary>The window with the units of a commitment on and off, as far as it commits them.</summary>
    public static Window Committed(Window window, Commitment commitment)
    {
        var decidedSteps = Math.Min(window.Count, window.CommittedSteps);
        return window with
        {
            StatusOf = (unit, step) =>
                step < decidedSteps ? UnitStatuses.Decided(commitment.IsOn[unit][step]) : UnitStatus.Undecided,
        };
    }

    /// <summary>The window with its stores led by the directions that a commitment chose for them, if it chose any.</summary>
    public static Window Guided(Window window, Commitment commitment)
    {
        var stores = window.Storage.Stores.Zip(commitment.Stores, (store, expected) =>
            store.HasBinaries ? store with { GuideMw = expected.NetMw } : store
        );
        return window with { Storage = window.Storage with { Stores = [.. stores] } };
    }

    public static Dispatched Dispatch(Window window, Commitment commitment) =>
        TryDispatch(window, commitment) ?? throw Infeasible(window);

    /// <summary>For a window in which every unit's status is decided.</summary>
    public static Dispatched Dispatch(Window window) => TryDispatch(window) ?? throw Infeasible(window);

    /// <summary>Null if no dispatch is feasible.</summary>
    public static Dispatched? TryDispatch(Window window, Commitment commitment) => Solve(Committed(window, commitment));

    /// <summary>The same where every unit's status is decided. A store with a minimum power still has to be committed.</summary>
    public static Dispatched? TryDispatch(Window window)
    {
        if (!window.Storage.Stores.Any(store => store.Asset.HasMinimumPower))
            return Solve(window);
        var exact = window with
        {
            Rules = window.Rules with { MipGap = Math.Min(window.Rules.MipGap, StorageClearing.DirectionGap) },
        };
        return CommitmentSearch.Find(exact) is { } commitment ? Solve(Guided(window, commitment)) : null;
    }

    private static Dispatched? Solve(Window window)
    {
        using var model = new GridModel(window, ModelPurpose.Dispatch);
        return model.Dispatch();
    }

    public static Exception Infeasible(Window window)
    {
        var opening = $"{window.Name}: no schedule is feasible.";
        var withoutStorage = window with { Storage = StorageBids.None };
        var storesAreTheCause = window.Storage.Stores.Length > 0 && CommitmentSearch.Find(withoutStorage) is not null;
        if (storesAreTheCause)
            return new RunFailedException(
                $"{opening} The grid cannot supply the energy that its stores must take to keep their awards or their "
                    + "lowest state of charge; move or shrink them."
            );
        return new InputException(new Place("market.grid"), $"{opening} {Cause(withoutStorage)}");
    }

    private static string Cause(Window window)
    {
        if (!window.Rules.IsStrict)
            return "Even with load shed, the lines cannot carry what phase shifters, DC lines' minimum flows or units' "
                + "minimum consumption force on them.";

        // Clearing with penalties shows what falls short.
        var rules = window.Rules with { IsStrict = false, MipGap = Math.Max(window.Rules.MipGap, DiagnosisGap) };
        var lenient = window with { Rules = rules };
        var intervals = Dispatch(lenient, Commit(lenient)).Intervals;
        var shortfalls = intervals.SelectMany(
            (interval, step) => Shortfalls(window, interval).Select(text => $"In period {step + 1}, {text}. ")
        );
        var first = shortfalls.FirstOrDefault();
        return $"{first}Correct the case, or set 'value_of_lost_load' to clear it with penalties.";
    }

    private static IEnumerable<string> Shortfalls(Window window, GridInterval interval)
    {
        foreach (var (bus, mw) in window.Grid.Buses.Zip(interval.LostLoadMw))
        {
            if (mw > NoticeableMw)
                yield return $"generators and lines fall {mw:G6} MW short of the load at bus "
                    + $"{Spelling.Quote(bus.Name)}";
        }

        foreach (var (bus, mw) in window.Grid.Buses.Zip(interval.SurplusMw))
        {
            if (mw > NoticeableMw)
                yield return $"{mw:G6} MW that must be generated at bus {Spelling.Quote(bus.Name)} has nowhere to go";
        }

        foreach (var (product, cleared) in window.Grid.Reserves.Zip(interval.Reserves))
        {
            if (cleared.ShortageMw > NoticeableMw)
                yield return $"the reserve {Spelling.Quote(product.Name)} is {cleared.ShortageMw:G6} MW short";
        }
    }
}

using StorageEval.Core.Grids;
using StorageEval.Markets.Participants.Generators;
using StorageEval.Markets.Supply.Grid.Network;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>A run of steps to be scheduled together.</summary>
internal sealed record Window
{
    /// <summary>What a message calls it, such as "2020-07-05, day-ahead".</summary>
    public required string Name { get; init; }

    public required PowerGrid Grid { get; init; }

    public required PowerFlow Flow { get; init; }

    public required GridRules Rules { get; init; }

    public required double StepHours { get; init; }

    public required Conditions[] Steps { get; init; }

    /// <summary>The state before the first step.</summary>
    public required GridState Before { get; init; }

    /// <summary>By generator, before the market's floor and cap.</summary>
    public required GeneratorOffer[] Offers { get; init; }

    public required StorageBids Storage { get; init; }

    /// <summary>What is already decided, by unit and step. It is also asked about steps after the window.</summary>
    public Func<int, int, UnitStatus> StatusOf { get; init; } = (_, _) => UnitStatus.Undecided;

    /// <summary>From this step on, a unit that is undecided may run in part, which is quicker and good enough far ahead.</summary>
    public int CommittedSteps { get; init; } = int.MaxValue;

    /// <summary>A commitment for the search to beat, by unit and step; null if none is known.</summary>
    public bool[][]? Incumbent { get; init; }

    /// <summary>
    /// The lowest price of a storage offer, at which a self-schedule sells: it gives way just before a surplus is
    /// dumped, or at the market's floor.
    /// </summary>
    public double OfferFloor => Rules.PriceLimits.Clamp(-StorageBlockModel.ScheduleShareOfPenalty * Rules.SurplusCost);

    /// <summary>
    /// The highest price of a storage offer, at which a self-schedule buys: it gives way just before load is lost, or
    /// at the market's cap.
    /// </summary>
    public double OfferCap => Rules.PriceLimits.Clamp(StorageBlockModel.ScheduleShareOfPenalty * Rules.ValueOfLostLoad);

    public int Count => Steps.Length;

    /// <summary>A price per MWh well beyond what any generator asks either way, and short of the penalties.</summary>
    public double BeyondAnyOffer() =>
        Math.Min(OrdinaryPrices.Limit(Offers), Math.Min(Rules.ValueOfLostLoad, Rules.SurplusCost) / 2);

    /// <summary>Whether some unit must be decided on or off.</summary>
    public bool NeedsCommitment() =>
        Grid.Generators.Where((unit, index) => !unit.MustRun && !ForUnit(index).IsFreeToRun).Any();

    public T[] Each<T>(Func<int, T> ofStep) => [.. Enumerable.Range(0, Count).Select(ofStep)];

    /// <summary>The reserve products of which something is required in a step.</summary>
    public NeededReserve[] ReservesNeededAt(int step) =>
        [
            .. Grid
                .Reserves.Select((product, index) => new NeededReserve(index, product))
                .Where(reserve => Steps[step].ReserveMw[reserve.Index] > 0),
        ];

    public UnitWindow ForUnit(int unit) =>
        new(
            Grid.Generators[unit],
            Offers[unit].Within(Rules.PriceLimits),
            Before.Units[unit],
            StepHours,
            Each(ReservesNeededAt)
        )
        {
            StatusAt = step => StatusOf(unit, step),
            CommittedSteps = CommittedSteps,
        };
}

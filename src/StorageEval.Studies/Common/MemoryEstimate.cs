using StorageEval.Core.Input;
using StorageEval.Core.Memory;
using StorageEval.Core.Time;

namespace StorageEval.Studies.Common;

/// <summary>Adds up the least memory that a study needs, as its input is read.</summary>
/// <param name="limits">Of the process that reads the input.</param>
/// <param name="place">The scenario's.</param>
internal sealed class MemoryEstimate(MemoryLimits limits, Place place)
{
    // The leanest model of a store, energy alone, in GLOP and in the program that is given to it.
    private const double SolverBytesPerStoreStep = 1500;
    private const double ProgramBytesPerStoreStep = 500;

    private MemoryNeed _forInput = MemoryNeed.None;

    public MemoryNeed Need { get; private set; } = MemoryNeed.None;

    /// <summary>Counts what the run will hold. It may be run elsewhere, so that is checked when it starts.</summary>
    public void Expect(MemoryUse use) => Need = Need.With(use);

    /// <summary>
    /// Counts what is about to be made from the input, and refuses if this process has no room for it.
    /// </summary>
    public void Reserve(MemoryUse use)
    {
        Expect(use);
        _forInput = _forInput.With(use);
        if (_forInput.Shortfall(limits) is { } shortfall)
            throw new InputException(place, shortfall);
    }

    /// <summary>Like <see cref="Reserve"/>, for series that are about to be laid on a timeline.</summary>
    public void ReserveSeries(long count, Timeline timeline, string remedy) =>
        Reserve(
            new(
                (double)sizeof(double) * count * timeline.Count,
                $"{count:N0} series of {timeline.Count:N0} steps",
                remedy
            )
        );

    /// <summary>Like <see cref="Expect"/>, for solver models that hold so many steps of stores at one time.</summary>
    public void ExpectModels(long storeSteps, string remedy, bool areDealtOut = false)
    {
        var purpose = $"solver models with {storeSteps:N0} steps of storage";
        var program = new MemoryUse(ProgramBytesPerStoreStep * storeSteps, purpose, remedy)
        {
            IsDealtOut = areDealtOut,
        };
        Expect(program);
        Expect(program with { Bytes = SolverBytesPerStoreStep * storeSteps, IsNative = true });
    }
}

using StorageEval.Core.Grids;

namespace StorageEval.Markets.Participants.Generators;

/// <summary>Decides what a generator offers. It is asked before each clearing of a day-ahead auction.</summary>
internal interface IGeneratorBidder
{
    /// <param name="unit">The generator, with its true costs.</param>
    /// <param name="firstStep">The day's first day-ahead step, counted from the run's first.</param>
    GeneratorOffer Offer(Generator unit, int firstStep);
}

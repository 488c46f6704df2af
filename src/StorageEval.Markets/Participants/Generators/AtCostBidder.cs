using StorageEval.Core.Grids;

namespace StorageEval.Markets.Participants.Generators;

/// <summary>Offers a generator's true costs.</summary>
internal sealed class AtCostBidder : IGeneratorBidder
{
    public static AtCostBidder Instance { get; } = new();

    public GeneratorOffer Offer(Generator unit, int firstStep) =>
        new(Array.ConvertAll(unit.Curve, point => new OfferPoint(point.Mw, point.CostPerHour)))
        {
            QuadraticTerm = unit.QuadraticCost,
            Starts = Array.ConvertAll(unit.Starts, start => new StartOffer(start.HoursOff, start.Cost)),
            StopAmount = unit.StopCost,
        };
}

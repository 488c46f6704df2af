using StorageEval.Markets.Participants.Storage;

namespace StorageEval.Markets.Participants;

/// <summary>An asset's offers of reserves and regulation for a day. It can deliver whichever of them win.</summary>
/// <param name="ByService">The blocks of each, priced per MW and hour.</param>
/// <param name="Plan">What the asset expects to sell, over its whole horizon.</param>
internal sealed record ServiceOffer(StepCurves[] ByService, StoragePlan Plan)
{
    /// <summary>Blocks add up to the planned quantity within this share of it.</summary>
    private const double RoundingShare = 1e-13;

    /// <summary>What the asset holds once each service has cleared in each step.</summary>
    public ServicesSold Award(ProRataClearing[][] cleared)
    {
        var heldMw = Array.ConvertAll(Plan.ServiceMw, mw => mw.ToArray());
        var isAsPlanned = true;
        for (var service = 0; service < ByService.Length; service++)
        {
            for (var step = 0; step < cleared[service].Length; step++)
            {
                var plannedMw = Plan.ServiceMw[service][step];
                var awardMw = cleared[service][step].Award(ByService[service].In(step));
                if (Math.Abs(awardMw - plannedMw) <= RoundingShare * plannedMw)
                    continue;
                heldMw[service][step] = awardMw;
                isAsPlanned = false;
            }
        }

        return new ServicesSold(heldMw, isAsPlanned ? Plan : null);
    }
}

/// <summary>The services around which an asset trades energy.</summary>
/// <param name="HeldMw">Each service, with capacity last: as won for the day, and as planned for later days.</param>
/// <param name="KeptPlan">Its plan, if it won just what that counted on.</param>
internal sealed record ServicesSold(double[][] HeldMw, StoragePlan? KeptPlan)
{
    /// <summary>The same as a rival sees it who plans so many steps.</summary>
    public ServicesSold Over(int steps) =>
        steps == HeldMw[0].Length ? this : new(Array.ConvertAll(HeldMw, mw => Vectors.Resized(mw, steps)), null);
}

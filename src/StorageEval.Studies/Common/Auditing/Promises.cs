using StorageEval.Core.Assets;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Common.Auditing;

/// <summary>What one store's awards add up to in each step, worked out afresh for the audit.</summary>
internal sealed class Promises
{
    private readonly StorageAsset _asset;

    public Promises(Schedule schedule, IServiceInput[] services, StorageAsset asset, int store)
    {
        _asset = asset;
        UpMw = Zeros();
        DownMw = Zeros();
        HeldMwh = Zeros();
        RoomMwh = Zeros();
        CalledUpMw = Zeros();
        CalledDownMw = Zeros();
        ResponseMw = Zeros();
        foreach (var (terms, _, _) in services.OfType<ReserveInput>())
        {
            foreach (var (step, awardMw) in schedule.Quantity(terms.Name, store).Index())
                Add(terms.Direction, step, awardMw, terms.SustainHours, awardMw * terms.Deployed);
        }

        foreach (var capacity in services.OfType<CapacityInput>())
        {
            var terms = capacity.Terms;
            foreach (var (step, offerMw) in schedule.Quantity(CapacityService.Offered, store).Index())
            {
                if (capacity.IsObligation[step])
                    Add(ReserveDirection.Up, step, offerMw, terms.RequiredHours, offerMw * terms.Deployed);
            }
        }

        foreach (var regulation in services.OfType<RegulationInput>())
        {
            var upMw = schedule.Quantity(RegulationService.FollowedUp, store);
            var downMw = schedule.Quantity(RegulationService.FollowedDown, store);
            foreach (var (step, awardMw) in schedule.Quantity(RegulationService.Account, store).Index())
            {
                var raisedMw = upMw[step] * regulation.Signal[step].Up;
                var loweredMw = downMw[step] * regulation.Signal[step].Down;
                Add(ReserveDirection.Up, step, awardMw, regulation.Terms.SustainHours, raisedMw);
                Add(ReserveDirection.Down, step, awardMw, regulation.Terms.SustainHours, loweredMw);
                ResponseMw[step] = raisedMw - loweredMw;
            }
        }

        double[] Zeros() => new double[schedule.Steps];
    }

    public double[] UpMw { get; }

    public double[] DownMw { get; }

    public double[] HeldMwh { get; }

    public double[] RoomMwh { get; }

    public double[] CalledUpMw { get; }

    public double[] CalledDownMw { get; }

    /// <summary>The mean net response to the regulation signal.</summary>
    public double[] ResponseMw { get; }

    private void Add(ReserveDirection direction, int step, double awardMw, double sustainHours, double calledMw)
    {
        var isUp = direction == ReserveDirection.Up;
        (isUp ? UpMw : DownMw)[step] += awardMw;
        (isUp ? CalledUpMw : CalledDownMw)[step] += calledMw;
        (isUp ? HeldMwh : RoomMwh)[step] +=
            awardMw * sustainHours * (isUp ? 1 / _asset.DischargeEfficiency : _asset.ChargeEfficiency);
    }
}

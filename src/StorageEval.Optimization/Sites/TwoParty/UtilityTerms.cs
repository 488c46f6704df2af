using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;
using StorageEval.Optimization.Services;

namespace StorageEval.Optimization.Sites.TwoParty;

/// <summary>The utility's services over a whole period.</summary>
/// <param name="Prices">Per MWh.</param>
/// <param name="Capacity">Null if none is held back.</param>
/// <param name="CapacityCredit">The most capacity, as a share of a battery's rating.</param>
/// <param name="Ancillary">Null if none is held back.</param>
internal sealed record UtilityTerms(
    double[] Prices,
    CapacityInput? Capacity,
    double CapacityCredit,
    ReserveInput? Ancillary
)
{
    public const string AncillaryAccount = "ancillary";

    public static bool Earns(string account) =>
        account is EnergyService.Account or CapacityService.Account or AncillaryAccount;

    public IEnumerable<IService> For(int first, int count)
    {
        yield return new EnergyService(Prices[first..(first + count)]);
        if (Capacity?.For(first, count) is CapacityService capacity)
            yield return new WithinRating(capacity, () => capacity.OfferMw, CapacityCredit);
        if (Ancillary?.For(first, count) is ReserveService reserve)
            yield return new WithinRating(reserve, () => reserve.AwardMw, share: 1);
    }

    /// <summary>Keeps what each store offers to a service within a share of its rating.</summary>
    private sealed class WithinRating(IService service, Func<Variable[][]> offersMw, double share) : IService
    {
        public void AddTo(DispatchModel model)
        {
            service.AddTo(model);
            foreach (var (store, offers) in model.Stores.Zip(offersMw()))
            {
                foreach (var offer in offers)
                    model.Program.SetBounds(
                        offer,
                        0,
                        Math.Min(model.Program.Columns[offer.Index].Upper, share * store.Asset.DischargeMw)
                    );
            }
        }
    }
}

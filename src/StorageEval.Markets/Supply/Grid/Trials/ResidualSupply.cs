using StorageEval.Markets.Rules;
using StorageEval.Markets.Supply.Grid.Model;

namespace StorageEval.Markets.Supply.Grid.Trials;

/// <summary>A net sale that the grid was tried with, and the price that it got.</summary>
internal readonly record struct SupplyPoint(double Mw, double Price);

/// <summary>
/// The price that one owner gets in each step as it sells more, with the commitment and all other storage held as they
/// are. Its sale is spread over its buses by its power there. The curve is traced by dispatching the grid many times.
/// </summary>
internal sealed class ResidualSupply : IDisposable
{
    private const int EvenPoints = 8;
    private const int CoarseRounds = 24;
    private const int FineRounds = 16;

    /// <summary>Prices that differ by less than this are on one step of the supply.</summary>
    public const double SamePrice = 1e-5;

    /// <summary>Points keep this share of the owner's power away from round figures, where a step could end and the price be either's.</summary>
    private const double OffsetShare = 1e-7;

    private readonly GridModel _model;
    private readonly PriceLimits _limits;

    /// <param name="trial">The conditions.</param>
    /// <param name="standing">Gives the commitment, and the others' schedules.</param>
    /// <param name="owner">The indexes of the owner's offers.</param>
    public ResidualSupply(TrialClearing trial, TrialRound standing, int[] owner)
    {
        _limits = trial.Window.Rules.PriceLimits;
        var own = Array.ConvertAll(owner, index => standing.Offers[index]);
        var chargeMw = own.Sum(placed => placed.Offer.Asset.ChargeMw);
        var dischargeMw = own.Sum(placed => placed.Offer.Asset.DischargeMw);
        BusShares = new double[trial.Window.Grid.Buses.Length];
        foreach (var (bus, offer) in own)
            BusShares[bus] += offer.Asset.DischargeMw / dischargeMw;

        var others = Enumerable
            .Range(0, standing.Offers.Length)
            .Except(owner)
            .SelectMany(index => BlocksOf(standing, index));
        var lookahead = standing.Cleared.Window.Storage.Stores.Where(store => store.IsAdvisory);
        var storage = new StorageBids([.. others], [.. lookahead]) { ProbeShares = BusShares };
        _model = new GridModel(
            WindowClearing.Committed(trial.Window with { Storage = storage }, standing.Cleared.Commitment),
            ModelPurpose.Dispatch
        );

        Points = [.. Enumerable.Range(0, trial.Steps).Select(_ => new List<SupplyPoint>())];
        foreach (var ratingMw in new[] { -chargeMw, dischargeMw })
        {
            for (var point = 0; point <= EvenPoints; point++)
            {
                var share = point == 0 ? OffsetShare : ((double)point / EvenPoints) - OffsetShare;
                Probe(Array.ConvertAll(Points, _ => (double?)(share * ratingMw)));
            }
        }

        for (var round = 0; round < CoarseRounds; round++)
            Probe(Array.ConvertAll(Points, WidestJump));
    }

    public double[] BusShares { get; }

    /// <summary>For each step, in order of power.</summary>
    public List<SupplyPoint>[] Points { get; }

    /// <summary>Finds more exactly, in each step, where the price changes next beyond a sale or purchase.</summary>
    public void Refine(double[] netMw)
    {
        double[] reachedMw = [.. netMw];
        for (var round = 0; round < FineRounds; round++)
            Probe([.. Points.Select((points, step) => NextJump(points, reachedMw[step]))]);
    }

    public void Dispose() => _model.Dispose();

    private static IEnumerable<GridBlock> BlocksOf(TrialRound round, int index)
    {
        var (bus, offer) = round.Offers[index];
        var schedule = round.Schedules[index];
        return BlockBook.AsSchedule(
            new GridStore(bus, offer.Asset, offer.Frame, schedule.NetMw.Length),
            new StoreAward(schedule.NetMw, schedule.ServiceMw)
        );
    }

    /// <summary>The middle of the two neighbours between which most revenue is uncertain; null if none is.</summary>
    private static double? WidestJump(List<SupplyPoint> points)
    {
        var jumps = points
            .Zip(points.Skip(1))
            .Where(pair =>
                Math.Abs(pair.First.Price - pair.Second.Price) > SamePrice && pair.First.Mw * pair.Second.Mw > 0
            )
            .ToList();
        if (jumps.Count == 0)
            return null;
        var (low, high) = jumps.MaxBy(pair =>
            (pair.Second.Mw - pair.First.Mw) * Math.Abs(pair.First.Price - pair.Second.Price)
        );
        return (low.Mw + high.Mw) / 2;
    }

    /// <summary>The middle of the first jump in price beyond a power, away from zero; null if there is none.</summary>
    private static double? NextJump(List<SupplyPoint> points, double mw)
    {
        if (mw == 0)
            return null;
        var outward = points
            .Where(point => point.Mw / mw >= 1 - OffsetShare)
            .OrderBy(point => Math.Abs(point.Mw))
            .ToList();
        var jump = outward.FindIndex(point => Math.Abs(point.Price - outward[0].Price) > SamePrice);
        return jump < 0 ? null : (outward[jump - 1].Mw + outward[jump].Mw) / 2;
    }

    /// <summary>Tries a net sale in each step at once. A step without one stands idle and learns nothing.</summary>
    private void Probe(double?[] netMw)
    {
        if (Array.TrueForAll(netMw, mw => mw is null))
            return;
        _model.Storage.Probe(Array.ConvertAll(netMw, mw => mw ?? 0));
        if (_model.SolveLinear() is not { } point)
            return;
        foreach (var (step, tried) in netMw.Index())
        {
            if (tried is not { } mw)
                continue;
            var place = Points[step].FindLastIndex(known => known.Mw < mw) + 1;
            var paid = Array.ConvertAll(_model.PricesAt(point.Duals, step).Energy, _limits.Clamp);
            Points[step].Insert(place, new SupplyPoint(mw, Vectors.Dot(BusShares, paid)));
        }
    }
}

using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>
/// Finds how much more of its services a store could back than it plans to, if it gave up trading for them.
/// </summary>
internal sealed class ServiceHeadroom
{
    /// <summary>Finds a quantity to a thousandth, which is enough for an offer that is not expected to win.</summary>
    private const int Halvings = 10;

    /// <summary>A solver's plan may miss a limit by this share of the rating.</summary>
    private const double RoundingShare = 1e-10;

    private readonly StorageAsset _asset;
    private readonly StoreStep _store;
    private readonly ServiceTerms[] _terms;
    private readonly double _stepHours;
    private readonly double _startMwh;
    private readonly double _endMwh;
    private readonly double[][] _heldMw;
    private readonly ServiceObligation[] _obligations;

    public ServiceHeadroom(StorageAsset asset, MarketView view, double startMwh, StoragePlan plan)
    {
        _asset = asset;
        _store = new StoreStep(asset, view.StepHours);
        _terms = view.AllTerms();
        _stepHours = view.StepHours;
        _startMwh = startMwh;
        _endMwh = plan.SocMwh[^1];
        _heldMw = Array.ConvertAll(plan.ServiceMw, mw => mw.ToArray());
        _obligations = [.. plan.SocMwh.Select((_, step) => ServiceObligation.Of(_terms, _heldMw, step))];
    }

    /// <summary>Adds the most of a service in a step that fits beside all added so far, and returns it.</summary>
    public double Take(int service, int step)
    {
        var heldMw = _heldMw[service][step];
        var tooMuchMw = Math.Min(_terms[service].MostMw(_asset, step) - heldMw, SpareMw(_terms[service], step));
        var leastMw = Math.ScaleB(_asset.ChargeMw + _asset.DischargeMw, -Halvings);
        if (tooMuchMw < leastMw)
            return 0;
        if (Fits(tooMuchMw))
            return tooMuchMw;

        var fittingMw = 0.0;
        var mayFit = Fits(leastMw);
        for (var halving = 0; halving < Halvings && mayFit; halving++)
        {
            var middleMw = (fittingMw + tooMuchMw) / 2;
            if (Fits(middleMw))
                fittingMw = middleMw;
            else
                tooMuchMw = middleMw;
        }

        Hold(service, step, heldMw + fittingMw);
        return fittingMw;

        bool Fits(double moreMw)
        {
            Hold(service, step, heldMw + moreMw);
            return SomePlanBacksAll();
        }
    }

    private void Hold(int service, int step, double mw)
    {
        _heldMw[service][step] = mw;
        _obligations[step] = ServiceObligation.Of(_terms, _heldMw, step);
    }

    /// <summary>The power and the energy that an idle store has left for a service in a step.</summary>
    private double SpareMw(ServiceTerms terms, int step)
    {
        var held = _obligations[step];
        var spareMw = double.MaxValue;
        if (terms.Up[step] > 0)
            spareMw = _asset.DischargeMw - held.UpMw;
        if (terms.Down[step] > 0)
            spareMw = Math.Min(spareMw, _asset.ChargeMw - held.DownMw);

        var upMwhPerMw = terms.Up[step] * terms.SustainHours / _asset.DischargeEfficiency;
        var downMwhPerMw = terms.Down[step] * terms.SustainHours * _asset.ChargeEfficiency;
        var mwhPerMw = upMwhPerMw + downMwhPerMw;
        var range = RangeBehind(held);
        return mwhPerMw > 0 ? Math.Min(spareMw, (range.HighMwh - range.LowMwh) / mwhPerMw) : spareMw;
    }

    private EnergyRange RangeBehind(ServiceObligation held) =>
        new(
            _asset.MinMwh + (held.UpMwh / _asset.DischargeEfficiency),
            _asset.MaxMwh - (held.DownMwh * _asset.ChargeEfficiency)
        );

    /// <summary>Follows the states that trading can reach, from the start to the planned end.</summary>
    private bool SomePlanBacksAll()
    {
        var slackMwh = RoundingShare * _asset.EnergyMwh;
        var lowMwh = _startMwh;
        var highMwh = _startMwh;
        foreach (var held in _obligations)
        {
            var range = RangeBehind(held);
            lowMwh = Math.Max(lowMwh, range.LowMwh);
            highMwh = Math.Min(highMwh, range.HighMwh);
            var leastStoredMwh = _store.StoredMwhAt(_asset.DischargeMw - held.UpMw);
            var mostStoredMwh = _store.StoredMwhAt(held.DownMw - _asset.ChargeMw);
            if (lowMwh > highMwh + slackMwh || leastStoredMwh > mostStoredMwh + slackMwh)
                return false;

            var deployedMwh = held.StoredMwh(_asset, _stepHours);
            lowMwh = Math.Max(range.LowMwh, (_store.Kept * lowMwh) + leastStoredMwh + deployedMwh);
            highMwh = Math.Min(range.HighMwh, (_store.Kept * highMwh) + mostStoredMwh + deployedMwh);
        }

        return lowMwh <= _endMwh + slackMwh && _endMwh <= highMwh + slackMwh;
    }
}

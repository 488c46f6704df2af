using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Bidding;

/// <summary>An aggregator's book of one asset's day: its bid, its awards, and its trades so far.</summary>
internal sealed class DayBook
{
    private readonly DayTerms _terms;
    private readonly StoreStep _store;
    private readonly PlanFrame _dayAheadFrame;
    private readonly EnergyRange _range;
    private PlanFrame _frame;
    private double[][] _serviceMw = [];
    private double[] _tradedMw;
    private double[]? _deployedMw;
    private double _shortfallMwh;

    public DayBook(StorageAsset asset, Strategy strategy, AssetState opening, DayTerms terms, Guidance? guidance)
    {
        (Asset, Guidance, _terms, _store) = (asset, guidance, terms, new StoreStep(asset, terms.StepHours));
        (SocMwh, CapacityMw) = (opening.SocMwh, opening.CapacityMw);
        _frame = new PlanFrame(
            SocMwh,
            guidance?.EndMwh ?? (strategy.HorizonEnd == HorizonEnd.Free ? null : asset.InitialMwh),
            [],
            guidance?.EndValue
        );
        _dayAheadFrame = _frame with { StartMwh = opening.ExpectedSocMwh };
        (_tradedMw, _range, HasMinimumPower) = (
            new double[terms.Steps],
            new(asset.MinMwh, asset.MaxMwh),
            asset.HasMinimumPower
        );
    }

    public StorageAsset Asset { get; }

    public bool HasMinimumPower { get; }

    public Guidance? Guidance { get; }

    public double CapacityMw { get; set; }

    public double[] AwardMw { get; private set; } = [];

    /// <summary>The next delivery step.</summary>
    public int Step { get; private set; }

    public int StepsLeft => _terms.Steps - Step;

    /// <summary>Stored energy as that step opens, as a <see cref="Corridor"/> counts it.</summary>
    public double SocMwh { get; private set; }

    /// <summary>Set at gate closure, where the day's end is not yet certain.</summary>
    public double? ExpectedEndMwh { get; set; }

    /// <summary>The net power that services deploy in the next step.</summary>
    public double DeployedMw => _deployedMw?[Step] ?? 0;

    /// <summary>The same for the rest of the day; empty where real time has no awards to honour.</summary>
    public ReadOnlySpan<double> DeployedMwLeft => _deployedMw is null ? [] : _deployedMw.AsSpan(Step);

    /// <summary>The day-ahead award in a delivery step.</summary>
    public double AwardMwAt(int step) => AwardMw.Length == 0 ? 0 : AwardMw[step / (_terms.Steps / AwardMw.Length)];

    public BidRequest DayAheadRequest(Outlook outlook) => new(outlook, _dayAheadFrame, CapacityMw);

    public BidRequest RealTimeRequest(Outlook outlook) => new(outlook, RealTimeFrame());

    /// <summary>The rest of the day, from the true state.</summary>
    public PlanFrame RealTimeFrame() => Step == 0 ? _frame : _frame.From(Step, SocMwh);

    /// <summary>Books the day-ahead awards. Without real time, the asset then delivers what it can of them.</summary>
    /// <param name="awardMw">Energy, deployment included.</param>
    /// <param name="services">The day's terms.</param>
    /// <param name="serviceMw">Each service.</param>
    /// <param name="isPlanned">Whether the awards are the asset's own plan, and so known to be feasible.</param>
    public void Accept(double[] awardMw, ServiceTerms[] services, double[][] serviceMw, bool isPlanned)
    {
        (AwardMw, _serviceMw) = (awardMw, serviceMw);
        if (isPlanned && !_terms.AwardsBind)
        {
            _tradedMw = _terms.HasRealTime ? _tradedMw : awardMw;
            return;
        }

        if (_terms is { HasRealTime: true, AwardsBind: false })
        {
            _shortfallMwh = ShortfallOf(awardMw);
            return;
        }

        var corridor = new Corridor(
            Asset,
            SocMwh,
            services,
            serviceMw,
            _terms.Steps,
            _terms.StepHours,
            _terms.Steps / awardMw.Length
        );
        var wantedMw = Vectors.Hold(awardMw, _terms.Steps);
        wantedMw = services.Length > 0 ? Vectors.Plus(wantedMw, corridor.DeployedMw, -1) : wantedMw;
        var (feasibleMw, endMwh) = corridor.Follow(wantedMw);
        for (var step = 0; step < wantedMw.Length; step++)
            _shortfallMwh += Math.Abs(wantedMw[step] - feasibleMw[step]) * _terms.StepHours;
        if (!_terms.HasRealTime)
        {
            _tradedMw = feasibleMw;
        }
        else
        {
            if (_terms.OnlyAdds)
                corridor.KeepAtLeast(feasibleMw);
            (_frame, _deployedMw) = (new PlanFrame(SocMwh, endMwh, corridor.Limits), corridor.DeployedMw);
        }
    }

    /// <summary>Carries out the next step.</summary>
    public void Trade(double netMw)
    {
        // The clamp removes rounding only: the audit's energy balance would catch more.
        SocMwh = (_deployedMw is null ? _range : _frame.Limits[Step].Range()).Nearest(
            (_store.Kept * SocMwh) + _store.StoredMwhAt(netMw)
        );
        _tradedMw[Step++] = netMw;
    }

    public Delivery Close(ClearedDay day) =>
        new(day, AwardMw, _serviceMw, _tradedMw, _shortfallMwh, ExpectedEndMwh, CapacityMw);

    /// <summary>Where real time is free to undo the awards, only how far they overrun the store is of interest.</summary>
    private double ShortfallOf(double[] awardMw)
    {
        var (hours, socMwh, missedMwh) = (_terms.StepHours * _terms.Steps / awardMw.Length, SocMwh, 0.0);
        var kept = Asset.KeptOver(hours);
        foreach (var mw in awardMw)
        {
            var (idleMwh, storedMwh) = (kept * socMwh, Asset.StoredMwhAt(mw, hours));
            socMwh = StoreStep.Clamp(idleMwh + storedMwh, Asset.MinMwh, Asset.MaxMwh);
            if (Math.Abs(idleMwh + storedMwh - socMwh) > 1e-10 * Asset.EnergyMwh)
                missedMwh += Math.Abs(mw - Asset.NetMwToStore(socMwh - idleMwh, hours)) * hours;
        }

        return missedMwh;
    }
}

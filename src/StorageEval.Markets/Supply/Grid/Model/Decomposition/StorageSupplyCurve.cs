namespace StorageEval.Markets.Supply.Grid.Model.Decomposition;

/// <summary>
/// The least cost of reaching each level of stored energy: the lowest level that can be reached, and above it parcels of
/// energy in the order of their price. Each parcel is a choice in some earlier step, to charge more or to discharge less.
/// </summary>
internal sealed class StorageSupplyCurve
{
    /// <summary>The dearest first, so that the cheapest is taken from the end.</summary>
    private Parcel[] _parcels = new Parcel[64];

    private int _count;
    private double _openMwh;

    /// <summary>The level if no further parcel is taken.</summary>
    public double LevelMwh { get; private set; }

    public void Reset(double levelMwh)
    {
        _count = 0;
        _openMwh = 0;
        LevelMwh = levelMwh;
    }

    /// <summary>Opens a step, in which a share of what is stored is kept and some energy is stored in any case.</summary>
    public void Advance(double keptShare, double storedMwh)
    {
        LevelMwh = (LevelMwh * keptShare) + storedMwh;
        if (keptShare == 1)
            return;

        _openMwh *= keptShare;
        foreach (ref var parcel in _parcels.AsSpan(0, _count))
        {
            parcel.Mwh *= keptShare;
            parcel.PricePerMwh /= keptShare;
            parcel.MwPerMwh /= keptShare;
        }
    }

    /// <summary>Offers energy, each MWh of which adds <paramref name="mwPerMwh"/> to one of the schedule's powers.</summary>
    public void Offer(double mwh, double pricePerMwh, int powerIndex, double mwPerMwh)
    {
        if (mwh <= 0)
            return;
        if (_count == _parcels.Length)
            Array.Resize(ref _parcels, 2 * _count);

        var place = _count++;
        for (; place > 0 && _parcels[place - 1].PricePerMwh < pricePerMwh; place--)
            _parcels[place] = _parcels[place - 1];
        _parcels[place] = new Parcel(mwh, pricePerMwh, powerIndex, mwPerMwh);
        _openMwh += mwh;
    }

    /// <summary>
    /// Takes the cheapest parcels, up to a level and below a price, and adds them to the powers. Returns the price of the
    /// last one taken, or minus infinity.
    /// </summary>
    public double TakeUpTo(double levelMwh, double priceLimit, Span<double> powersMw)
    {
        var lastPrice = double.NegativeInfinity;
        while (_count > 0 && LevelMwh < levelMwh && _parcels[_count - 1].PricePerMwh < priceLimit)
        {
            ref var cheapest = ref _parcels[_count - 1];
            var isUsedUp = cheapest.Mwh <= levelMwh - LevelMwh;
            var takenMwh = isUsedUp ? cheapest.Mwh : levelMwh - LevelMwh;
            powersMw[cheapest.PowerIndex] += takenMwh * cheapest.MwPerMwh;
            LevelMwh = isUsedUp ? LevelMwh + takenMwh : levelMwh;
            lastPrice = cheapest.PricePerMwh;
            cheapest.Mwh -= takenMwh;
            _openMwh -= takenMwh;
            if (isUsedUp)
                _count--;
        }

        return lastPrice;
    }

    /// <summary>Drops the dearest parcels, which would go above a level. Returns the price of the last, or infinity.</summary>
    public double DropAbove(double levelMwh)
    {
        var excessMwh = LevelMwh + _openMwh - levelMwh;
        var lastPrice = double.PositiveInfinity;
        var dropped = 0;
        while (dropped < _count && excessMwh > 0)
        {
            ref var dearest = ref _parcels[dropped];
            var droppedMwh = Math.Min(dearest.Mwh, excessMwh);
            lastPrice = dearest.PricePerMwh;
            dearest.Mwh -= droppedMwh;
            excessMwh -= droppedMwh;
            _openMwh -= droppedMwh;
            if (dearest.Mwh == 0)
                dropped++;
        }

        if (dropped > 0)
            _parcels.AsSpan(dropped.._count).CopyTo(_parcels);
        _count -= dropped;
        return lastPrice;
    }

    private record struct Parcel(double Mwh, double PricePerMwh, int PowerIndex, double MwPerMwh);
}

namespace StorageEval.Studies.Sizing;

/// <summary>Power that a store could take or give for part of a day.</summary>
internal readonly record struct Spell(double Kw, double Hours);

/// <summary>
/// What an average day lets a store deliver. Its size is the energy that it holds ready, and sets its rating.
/// </summary>
/// <param name="Surplus">What can charge it.</param>
/// <param name="InUse">The imports of the hours of use, which are served first.</param>
/// <param name="Other">The imports of the other hours.</param>
/// <param name="Efficiency">Of the round trip.</param>
/// <param name="DischargeHours">Size over rating.</param>
internal sealed record SurplusDay(
    Spell[] Surplus,
    Spell[] InUse,
    Spell[] Other,
    double Efficiency,
    double DischargeHours
)
{
    public (double InUseKwh, double OtherKwh) Delivered(double energyKwh)
    {
        var readyKwh = Math.Min(energyKwh, Efficiency * WithinRating(Surplus, energyKwh));
        var inUseKwh = Math.Min(readyKwh, WithinRating(InUse, energyKwh));
        return (inUseKwh, Math.Min(readyKwh - inUseKwh, WithinRating(Other, energyKwh)));
    }

    /// <summary>
    /// The sizes at which the rating stops limiting an hour, and those between at which one limit on delivery overtakes
    /// another.
    /// </summary>
    public IEnumerable<double> KinksKwh()
    {
        var bendsKwh = Surplus.Concat(InUse).Concat(Other).Select(spell => spell.Kw * DischargeHours);
        double[] sizesKwh =
        [
            .. bendsKwh.Append(0).Append(Surplus.Sum(spell => spell.Kw * spell.Hours)).Distinct().Order(),
        ];
        var limitsKwh = Array.ConvertAll(sizesKwh, LimitsKwh);
        var crossingsKwh =
            from piece in Enumerable.Range(1, sizesKwh.Length - 1)
            from pair in new (int First, int Second)[] { (0, 1), (0, 2), (0, 3), (1, 2), (1, 3) }
            let before = limitsKwh[piece - 1][pair.First] - limitsKwh[piece - 1][pair.Second]
            let after = limitsKwh[piece][pair.First] - limitsKwh[piece][pair.Second]
            where before * after < 0
            select double.Lerp(sizesKwh[piece - 1], sizesKwh[piece], before / (before - after));
        return sizesKwh.Concat(crossingsKwh);
    }

    private double[] LimitsKwh(double energyKwh) =>
        [
            energyKwh,
            Efficiency * WithinRating(Surplus, energyKwh),
            WithinRating(InUse, energyKwh),
            WithinRating(InUse, energyKwh) + WithinRating(Other, energyKwh),
        ];

    private double WithinRating(Spell[] spells, double energyKwh)
    {
        var ratingKw = energyKwh / DischargeHours;
        var kwh = 0.0;
        foreach (var spell in spells)
            kwh += double.MinNative(spell.Kw, ratingKw) * spell.Hours;
        return kwh;
    }
}

using StorageEval.Core.Settings;

namespace StorageEval.Studies.BenefitGuide;

/// <summary>A benefit's value per kW in one case; null if it has no estimate.</summary>
internal sealed record Estimate(Benefit Benefit, BenefitCase Given, double? PerKw)
{
    public double DurationHours => Given.Inputs.GetValueOrDefault(BenefitInput.DurationHours);

    /// <summary>Null if it has no market of its own.</summary>
    public double? PotentialMwIn(RegionSettings region) =>
        region.PotentialMw.TryGetValue(Benefit.Name, out var given) ? given
        : Given.Inputs.TryGetValue(BenefitInput.ShareOfPeak, out var ofPeak) ? ofPeak * region.PeakLoadMw
        : Given.Inputs.TryGetValue(BenefitInput.ShareOfReserve, out var ofReserve)
            ? ofReserve * region.ReserveMargin * region.PeakLoadMw
        : null;
}

/// <summary>Several benefits of one store, in one case.</summary>
internal sealed class Combination
{
    public Combination(Estimate[] members)
    {
        Members = members;
        Pairs =
        [
            .. members.SelectMany(
                (first, index) => members.Skip(index + 1).Select(second => new BenefitPair(first, second))
            ),
        ];
        var clashes = Pairs
            .Where(pair => pair.Clashes)
            .Select(pair => (1 << Array.IndexOf(members, pair.First)) | (1 << Array.IndexOf(members, pair.Second)))
            .ToList();
        Counted = Enumerable
            .Range(1, (1 << members.Length) - 1)
            .Where(subset => !clashes.Exists(clash => (subset & clash) == clash))
            .Select(subset => members.Where((_, index) => (subset & (1 << index)) != 0).ToArray())
            .MaxBy(Sum)!;
    }

    public Estimate[] Members { get; }

    public BenefitPair[] Pairs { get; }

    /// <summary>The most valuable members that neither conflict nor count the same value.</summary>
    public Estimate[] Counted { get; }

    public double DurationHours =>
        Counted.Where(one => Synergy.HoldsEnergyBack(one.Benefit)).Sum(one => one.DurationHours)
        + Counted
            .Where(one => !Synergy.HoldsEnergyBack(one.Benefit))
            .Select(one => one.DurationHours)
            .DefaultIfEmpty()
            .Max();

    public static double Sum(IEnumerable<Estimate> estimates) => estimates.Sum(one => one.PerKw ?? 0);
}

internal sealed record BenefitPair(Estimate First, Estimate Second)
{
    public bool Clashes => Conflicts || CountedTwice != ValueSources.None;

    public string Grade =>
        Conflicts ? "conflict"
        : Clashes ? "double-counted"
        : Synergy.IsGood(First.Benefit, Second.Benefit) ? "good"
        : "possible";

    public string Note =>
        string.Join(
            "; ",
            Enum.GetValues<ValueSources>()
                .Where(source => (CountedTwice & source) != 0)
                .Select(source => $"both count the same {SettingKey.NameOf(source).Replace('-', ' ')}")
                .Concat(Synergy.CautionsOn(First.Benefit, Second.Benefit))
        );

    private bool Conflicts => Synergy.Conflict(First.Benefit, Second.Benefit);

    private ValueSources CountedTwice => First.Benefit.Counts(First.Given) & Second.Benefit.Counts(Second.Given);
}

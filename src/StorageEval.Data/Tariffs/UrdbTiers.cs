using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Tariffs;

namespace StorageEval.Data.Tariffs;

/// <summary>Reads the tiers of one period of a URDB rate structure.</summary>
internal static class UrdbTiers
{
    private const string Kwh = "kwh";
    private const string DailyKwh = "kwh daily";
    private const string KwhPerKw = "kwh/kw";

    // Some records write "no limit" as a huge number.
    private const double NoLimit = 1e12;

    private sealed record Tier(double Price, double Max, string? Unit, double? Sell, Place Place)
    {
        public bool HasLimit => double.IsFinite(Max);
    }

    public static EnergyPeriod Energy(string name, TimeOfUse when, SettingNode period)
    {
        var tiers = Read(period);
        if (tiers.Find(tier => tier.HasLimit && tier.Unit is not (null or Kwh or DailyKwh or KwhPerKw)) is { } odd)
            throw new InputException(
                odd.Place,
                $"tiers in {Spelling.Quote(odd.Unit!)} are not supported; the units are kWh, kWh daily and kWh/kW."
            );
        var isDaily = tiers.Exists(tier => tier is { HasLimit: true, Unit: DailyKwh });
        if (isDaily && tiers.Exists(tier => tier is { HasLimit: true, Unit: null or Kwh }))
            throw new InputException(
                period.Place,
                "tiers in both kWh and kWh daily are not supported within a period."
            );
        if (tiers.Select(tier => tier.Sell).OfType<double>().Distinct().Count() > 1)
            throw new InputException(period.Place, "'sell' prices that differ by tier are not supported.");
        var blocks = Unnested(tiers)
            .Select(tier =>
                tier.Unit == KwhPerKw
                    ? new EnergyBlock(tier.Price, UpToKwhPerKw: tier.Max)
                    : new EnergyBlock(tier.Price, tier.Max)
            );
        return new EnergyPeriod(
            name,
            when,
            Blocks.Checked(blocks, period.Place),
            tiers.Max(tier => tier.Sell),
            isDaily
        );
    }

    public static DemandBlock[] Demand(SettingNode period)
    {
        var tiers = Read(period);
        if (
            tiers.Find(tier => tier.Unit is not (null or "kw") || tier.Sell is not (null or 0) || tier.Price < 0) is
            { } odd
        )
            throw new InputException(
                odd.Place,
                "a demand tier must be in kW, with a price of 0 or more and no 'sell'; others are not supported."
            );
        return Blocks.Checked(tiers.Select(tier => new DemandBlock(tier.Price, tier.Max)), period.Place);
    }

    /// <summary>A first tier in kWh/kW heads the tiers in kWh that follow it, and prices whatever of it they leave.</summary>
    private static List<Tier> Unnested(List<Tier> tiers)
    {
        var inner = tiers.Skip(1).TakeWhile(tier => tier.Unit != KwhPerKw).ToList();
        if (tiers is not [{ Unit: KwhPerKw } head, ..] || inner.Count == 0 || inner.Count == tiers.Count - 1)
            return tiers;
        var rest = head with { Price = inner[^1].HasLimit ? head.Price : inner[^1].Price };
        return [.. inner[^1].HasLimit ? inner : inner[..^1], rest, .. tiers.Skip(1 + inner.Count)];
    }

    private static List<Tier> Read(SettingNode period) => [.. UrdbRecord.Items(period).Select(ReadTier)];

    private static Tier ReadTier(SettingNode node)
    {
        const double maxPrice = TariffSettings.MaxPrice;
        var fields = new UrdbRecord(
            node as MapNode ?? throw new InputException(node.Place, "expected a tier, such as {\"rate\": 0.1}.")
        );
        var tier = new Tier(
            (fields.Number("rate", -maxPrice, maxPrice) ?? 0) + (fields.Number("adj", -maxPrice, maxPrice) ?? 0),
            fields.Number("max", 0, double.PositiveInfinity) is < NoLimit and var max ? max : double.PositiveInfinity,
            fields.Text("unit")?.ToLowerInvariant(),
            fields.Number("sell", -maxPrice, maxPrice),
            node.Place
        );
        fields.RefuseUnread(_ => false);
        return tier;
    }
}

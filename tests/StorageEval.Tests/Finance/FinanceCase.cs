namespace StorageEval.Tests.Finance;

/// <summary>A market in which a lossless 1 MW, 1 MWh store buys at 10 and sells at 50 once a day.</summary>
internal static class FinanceCase
{
    public const string Battery =
        "power_mw: 1, energy_mwh: 1, initial_soc: 0, charge_efficiency: 1, discharge_efficiency: 1";

    public static string Market(
        string finance,
        string assets = $"[{{name: b1, {Battery}}}]",
        string lastDay = "2023-01-05",
        string step = "1h",
        string prices = "10, 50"
    ) =>
        $$$"""
            study: market
            timezone: UTC
            period: {from: {{{lastDay[..4]}}}-01-01, to: {{{lastDay}}}}
            market:
              day_ahead: {step: {{{step}}}, prices: {step: 12h, repeat: true, values: [{{{prices}}}]}}
            aggregators: [{name: north, assets: {{{assets}}}}]
            finance: { {{{finance}}} }

            """;
}

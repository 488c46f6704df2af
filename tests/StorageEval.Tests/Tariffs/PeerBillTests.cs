using System.Text.Json.Nodes;
using StorageEval.Core.Tariffs;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Tariffs.TariffCase;

namespace StorageEval.Tests.Tariffs;

/// <summary>Bills that NREL's REopt and SAM store or assert.</summary>
public class PeerBillTests
{
    [Theory]
    [InlineData("georgia-power-tou-gsd-10", 19090.73, 10595.33, 0, 32821.9)]
    [InlineData("sce-tou-8-b", 21027.86, 8781.44, 10934.56, 48061.23)]
    public void Annual_bills_match_REopt(
        string name,
        double energy,
        double timedDemand,
        double flatDemand,
        double total
    )
    {
        var bill = Real($"urdb/{name}").Bill(Year(2017), RealColumn("tariffs/bills/reopt-load-kw.csv"));

        // REopt's stored energy charges are up to $0.60 from the sum of its own prices and loads.
        var flat = bill
            .Months.SelectMany(month => month.Lines)
            .Where(line => line.Name == "flat")
            .Sum(line => line.Amount);
        Assert.Equal(energy, bill.TotalOf(ChargeKind.Energy), 0.6);
        Assert.Equal(flatDemand, flat, 0.01);
        Assert.Equal(timedDemand, bill.TotalOf(ChargeKind.Demand) - flat, 0.01);
        Assert.Equal(total - energy, bill.Total - bill.TotalOf(ChargeKind.Energy), 0.02);
    }

    [Fact]
    public void Energy_tiers_match_REopt() =>
        Assert.Equal(
            2342.88,
            Real("urdb/fpl-rs-1").Bill(Year(2017), _ => 24_000 / 8760.0).TotalOf(ChargeKind.Energy),
            0.005
        );

    [Fact]
    public void Demand_tiers_match_REopt() =>
        Assert.Equal(
            9238.36,
            Real("made-up/tiered-tou-demand").Bill(Year(2017), _ => 1e6 / 8760).TotalOf(ChargeKind.Demand),
            0.005
        );

    [Fact]
    public void A_rolling_ratchet_matches_REopt()
    {
        var bill = Real("urdb/wallingford-primary-ratchet")
            .Bill(Year(2022), time => time is { DayOfYear: 1, Hour: 7 } ? 100 : 1);

        Assert.Equal(5302.50, bill.TotalOf(ChargeKind.Demand), 1e-6);
    }

    [Fact]
    public void A_ratchet_on_named_months_matches_REopt()
    {
        var tariff = ReadFile(
            Urdb(
                """
                "flatdemandstructure": [[{"rate": 10}], [{"rate": 20}], [{"rate": 50}], [{"rate": 5}]], "flatdemandmonths": [0,0,1,2,1,0,1,1,1,1,1,3],
                "lookbackPercent": 0.75, "lookbackMonths": [true,false,false,true,false,false,false,false,false,false,false,true]
                """
            )
        );
        var load = Enumerable.Repeat(100.0, 8760).ToArray();
        (load[21], load[2402], load[4087], load[8332]) = (200, 400, 500, 300);

        var bill = tariff.Bill(Year(2022), load);

        Assert.Equal(
            [300, 300, 300, 400, 300, 500, 300, 300, 300, 300, 300, 300],
            bill.Months.Select(month => month.Lines[^1].Quantity)
        );
        Assert.Equal(74_500, bill.Total, 1e-6);
    }

    [Theory]
    [InlineData("none", false, 771.8)]
    [InlineData("{rule: net-metering, price_per_kwh: 0.02789}", true, -11.9)]
    [InlineData("{rule: net-billing, share_of_retail: 1}", true, -150.02)]
    public void Residential_bills_match_SAM(string export, bool hasPv, double expected)
    {
        var net = RealColumn("tariffs/bills/sam-residential-load.csv")
            .Zip(RealColumn("tariffs/bills/sam-residential-pv.csv"), (load, pv) => hasPv ? load - pv : load);

        Assert.Equal(expected, Sam("sam-residential-tou", $"export: {export}").Bill(Year(2018), [.. net]).Total, 0.1);
    }

    [Fact]
    public void Tiered_time_of_use_demand_matches_SAM()
    {
        var bill = Sam("sam-commercial-demand").Bill(Year(2018), RealColumn("tariffs/bills/sam-commercial-load.csv"));

        Assert.Equal(104_614.5, bill.Total, 0.1);
        Assert.Equal(59_226.38, bill.TotalOf(ChargeKind.Demand), 0.01);
    }

    [Fact]
    public void Blocks_nested_in_kwh_per_kw_match_SAM() =>
        Assert.Equal(
            16_774.68,
            Sam("sam-kwh-per-kw")
                .Bill(Year(2018), RealColumn("tariffs/bills/sam-commercial-large-load.csv"))
                .Months[6]
                .Total,
            0.01
        );

    /// <summary>A flat 100 kW through January 2017, worked out from each record's prices: 744 hours, of which 22 weekdays.</summary>
    [Theory]
    [InlineData("coned-sc-9-tod", 71 + (74_400 * 0.13271) + 751 + 2775)]
    [InlineData("fpl-gsld-1", 6833.67)]
    [InlineData("peco-gs-ht", 298.92 + (74_400 * 0.0699) + 526 + 79)]
    [InlineData("south-central-lp1", (30_000 * 0.042) + (44_400 * 0.029) + 1350)]
    public void A_flat_load_is_billed_as_the_record_says(string name, double expected) =>
        Assert.Equal(expected, Real($"urdb/{name}").Bill(Year(2017), _ => 100).Months[0].Total, 1e-6);

    [Fact]
    public void Every_record_is_billed_alike_at_any_step()
    {
        var load = RealColumn("tariffs/bills/reopt-load-kw.csv");
        var names = Directory
            .GetFiles(Checkout.RealData("tariffs/urdb"))
            .Select(Path.GetFileNameWithoutExtension)
            .ToList();

        Assert.NotEmpty(names);
        Assert.All(names.Select(name => Real($"urdb/{name}")), tariff =>
        {
            var hourly = tariff.Bill(Year(2017), load);
            Assert.InRange(hourly.TotalOf(ChargeKind.Energy) / load.Sum(), 0.03, 0.2);
            Assert.Equal(
                hourly.Total,
                tariff.Bill(Year(2017, 15), [.. load.SelectMany(kw => Enumerable.Repeat(kw, 4))]).Total,
                1e-6
            );
        });
    }

    /// <summary>SAM's tables, rearranged as the URDB record that they stand for.</summary>
    private static Tariff Sam(string name, string otherKeys = "")
    {
        var sam = JsonNode.Parse(File.ReadAllText(Checkout.RealData($"tariffs/bills/{name}.json")))!;
        var record = new JsonObject
        {
            ["fixedmonthlycharge"] = (double)sam["ur_monthly_fixed_charge"]!,
            ["energyratestructure"] = Structure("ur_ec_tou_mat", row => new()
                {
                    ["max"] = row[2],
                    ["unit"] = row[3] == 1 ? "kWh/kW" : "kWh",
                    ["rate"] = row[4],
                }),
            ["energyweekdayschedule"] = FromZero("ur_ec_sched_weekday"),
            ["energyweekendschedule"] = FromZero("ur_ec_sched_weekend"),
            ["demandratestructure"] = Structure("ur_dc_tou_mat", row => new() { ["max"] = row[2], ["rate"] = row[3] }),
            ["demandweekdayschedule"] = FromZero("ur_dc_sched_weekday"),
            ["demandweekendschedule"] = FromZero("ur_dc_sched_weekend"),
        };
        return ReadFile(record.ToJsonString(), otherKeys);

        IEnumerable<double[]> Rows(string table) =>
            sam[table]!.AsArray().Select(row => row!.AsArray().Select(cell => (double)cell!).ToArray());
        JsonArray Structure(string table, Func<double[], JsonObject> tier) =>
            [.. Rows(table).GroupBy(row => row[0]).Select(rows => new JsonArray([.. rows.Select(tier)]))];
        JsonArray FromZero(string table) =>
            [.. Rows(table).Select(row => new JsonArray([.. row.Select(period => JsonValue.Create(period - 1))]))];
    }
}

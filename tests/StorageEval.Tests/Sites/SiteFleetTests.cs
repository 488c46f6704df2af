using NodaTime;
using StorageEval.Core.Finance;
using StorageEval.Core.Input;
using StorageEval.Optimization;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Services;
using StorageEval.Optimization.Sites;
using StorageEval.Studies.Common.Sites;
using StorageEval.Studies.SiteFleet;
using StorageEval.Tests.Support;
using StorageEval.Tests.Tariffs;

namespace StorageEval.Tests.Sites;

public class SiteFleetTests
{
    private static readonly StoreDesign Published = new SiteStorageSettings().Design(null, new Findings());

    [Theory]
    [InlineData(500, 100, 108)]
    [InlineData(30, 0, 15)]
    [InlineData(40, 0, 18)]
    [InlineData(500, 400, 50)]
    public void Power_is_a_fifth_of_the_peak_in_whole_units_within_half_the_range(
        double peakKw,
        double leastKw,
        double powerKw
    )
    {
        var storage = new FleetStorageSettings();
        storage.Complete(new Findings());

        Assert.Equal(powerKw, storage.PowerKwFor(peakKw, leastKw), 1e-9);
    }

    [Theory]
    [InlineData(0.5, 278.95)]
    [InlineData(1, 199.25)]
    [InlineData(2, 159.40)]
    [InlineData(4, 139.48)]
    public async Task A_site_breaks_even_at_the_published_yearly_cost(double hours, double costPerKwhYear)
    {
        var run = await TwoSitesAsync(
            $"storage: {{duration_hours: {hours}}}\nfinance: {{inflation: 0, down_payment_share: 1}}"
        );

        Assert.Equal(5.018769, Discounting.Annuity(0.15, 10), 5e-7);
        Assert.Equal(
            costPerKwhYear,
            run.Column("sites", "revenue_per_kwh_year")[0] / run.Column("sites", "benefit_cost_ratio")[0],
            0.005
        );
    }

    [Fact]
    public void Wear_on_a_cycle_is_the_published_cost_per_kwh_delivered() =>
        Assert.Equal(334.210, Published.Sized("a", 20, 1, 20_000).WearCostPerMwh * (1 + (1 / 0.83)), 5e-4);

    [Fact]
    public void Demand_charges_in_overlapping_windows_add_up()
    {
        var tariff = TariffCase.Read(
            "demand: [15.57, {hours: 12-18, price_per_kw: 22.95}, {hours: [8-12, 18-23], price_per_kw: 6.49}]"
        );

        var bill = tariff.Bill(TariffCase.Days(new LocalDate(2024, 7, 1), 1), time => time.Hour switch
            {
                3 => 500,
                13 => 450,
                20 => 480,
                _ => 0,
            });

        Assert.Equal(21_227.70, bill.Total, 1e-6);
    }

    [Theory]
    [InlineData(50, true, 20, 17.116)]
    [InlineData(50, false, 20, 18 - (20 * 0.0242579))]
    [InlineData(40, true, 0, 18)]
    public void Regulation_is_sold_when_it_pays_for_its_wear_and_the_reserve_forgone(
        double price,
        bool asPublished,
        double regulationKw,
        double finalKwh
    )
    {
        var asset = Published.Sized("a", 20, 1, 20_000);
        var terms = new ThroughputTerms(
            0.26,
            0.05,
            0.025,
            asPublished ? RegulationLosses.Published : RegulationLosses.Physical
        );
        IService[] services =
        [
            new ThroughputRegulationService(terms, [price, price, price, price]),
            new ReserveService(new("spin", ReserveDirection.Up, 0, 0), [5, 5, 5, 5]),
        ];
        using var model = new DispatchModel([asset], 4, 0.25, services, new SolverOptions());
        model.Stores[0].SetStates(asset.InitialMwh, null);

        var plan = model.Solve();

        Assert.Equal(regulationKw, 1000 * plan.Earned(ThroughputRegulationService.Account) / price, 1e-6);
        Assert.Equal(20 - regulationKw, 1000 * plan.Earned("spin") / 5, 1e-6);
        Assert.Equal(finalKwh, 1000 * plan.SocMwh(0)[^1], 1e-4);
    }

    [Fact]
    public void Regulation_wears_a_sites_store_though_its_state_of_charge_stands_still()
    {
        var site = SiteCase.Customer(
            TariffCase.Read("energy: 0.1").On(TariffCase.Days(new LocalDate(2024, 1, 1), 1)),
            [.. Enumerable.Repeat(100.0, 24)]
        );
        var regulation = new ThroughputRegulationInput(
            new(0.26, 0.05, 0.025, RegulationLosses.Physical),
            [.. Enumerable.Repeat(50.0, 24)]
        );
        var work = new FleetWork(
            site.Terms with
            {
                Owner = SiteOwner.Aggregator,
            },
            [regulation],
            DepthExponent: 1,
            new SolverOptions()
        );

        var totals = work.Solve(
            new FleetSite(site.LoadKw, SiteCase.Battery(kw: 20, kwh: 40)),
            TestContext.Current.CancellationToken
        );

        // Each hour moves 0.26 kWh for each kW, half of it out.
        Assert.Equal(0.13 * 20 * 24 / 40, totals.EquivalentFullCycles, 1e-9);
    }

    [Fact]
    public async Task A_fleet_adds_up_its_sites()
    {
        var run = await TwoSitesAsync(
            """
            storage: {power_kw: 10, duration_hours: 2, round_trip_efficiency: 0.81, min_soc: 0, initial_soc: 1}
            finance: {energy_cost_per_kwh: 200, inflation: 0, down_payment_share: 1}
            emissions: {co2_kg_per_mwh: 500}
            penetration: [0, 0.5]
            """
        );

        // The thin spike is cut by all 10 kW. Over the six hours of the wide one, 18 kWh give 3 kW. Losses cost 0.1 a kWh.
        const double LossPerKwh = (1 / 0.81) - 1;
        double[] revenue = [12 * (100 - (10 * LossPerKwh * 0.1)), 12 * (30 - (18 * LossPerKwh * 0.1))];
        Assert.Equal(revenue, run.Column("sites", "revenue_per_year"), (expected, found) =>
            Math.Abs(expected - found) < 1e-4
        );
        Assert.Equal(4000 / revenue[0], run.Column("sites", "simple_payback_years")[0], 1e-5);
        Assert.Equal(0.5, run.Total("viable_share"));
        Assert.Equal(revenue.Average(), run.Column("distribution", "revenue_per_year")[3], 1e-4);
        Assert.Equal([0, -6.5], run.Column("system_peaks", "change_kw"), (expected, found) =>
            Math.Abs(expected - found) < 1e-6
        );
        Assert.Equal(28 * LossPerKwh * 0.5, (double)run.Summary["emissions"]!["co2"]!["losses_kg"]!, 1e-6);
    }

    [Fact]
    public async Task An_aggregator_earns_more_than_a_customer_and_a_wholesale_only_owner_leaves_the_bill()
    {
        const string Market = "throughput_regulation: {prices: 80}";
        var (customer, aggregator, wholesale) = (
            await TwoSitesAsync(""),
            await TwoSitesAsync(Market),
            await TwoSitesAsync(Market, "owner: wholesale-only")
        );

        Assert.Equal(wholesale.Total("bill_without"), wholesale.Total("bill_with"));
        Assert.InRange(
            aggregator.Total("market_revenue"),
            0.9 * wholesale.Total("market_revenue"),
            wholesale.Total("market_revenue")
        );
        Assert.InRange(
            aggregator.Total("revenue_per_year"),
            customer.Total("revenue_per_year"),
            customer.Total("revenue_per_year") + wholesale.Total("revenue_per_year")
        );
    }

    [Theory]
    [InlineData("period: {from: 2023-02-01, to: 2023-02-20}", "no whole calendar month")]
    [InlineData("storage: {power_kw: 5, unit_kw: 5}", "takes the place of the sizing rule")]
    [InlineData("storage: {min_soc: 0.5, initial_soc: 0.4}", "initial_soc")]
    [InlineData("storage: {technology: lithium-iom}", "lithium-ion")]
    [InlineData("emissions: {nox_kg_per_mwh: 1, carbon_price_per_tonne: 50}", "co2_kg_per_mwh")]
    public async Task Bad_input_is_refused(string keys, string cause) =>
        Assert.Contains(
            cause,
            (await Assert.ThrowsAsync<InputException>(() => TwoSitesAsync(keys))).Message,
            StringComparison.Ordinal
        );

    /// <summary>The bills without storage are checked elsewhere. Here the audit holds the optimiser to the calculator in every month.</summary>
    [Theory]
    [InlineData("georgia-power-tou-gsd-10")]
    [InlineData("pge-e-19")]
    [InlineData("coned-sc-9-tod")]
    public async Task Real_buildings_save_no_more_than_their_stores_power_allows(string tariff)
    {
        var path = Checkout.RealData($"tariffs/urdb/{tariff}.json");
        var reference = await RunAsync("Etc/GMT+5", $"'{Checkout.RealData("loads/doe-reference-atlanta.csv.gz")}'");
        var metered = await RunAsync(
            "America/Los_Angeles",
            $"{{file: '{Checkout.RealData("loads/ucsd-15min")}/*', column: RealPower}}"
        );

        Assert.Equal((16, 0), (reference.Total("sites"), reference.Total("sites_dropped")));
        Assert.Equal(1655.69, reference.Column("sites", "peak_kw", "Hospital")[0], 0.005);
        Assert.Equal([730.304, 161.968], metered.Column("sites", "peak_kw"));
        Assert.Contains("max_missing_days", metered.Lines("meters")[^1], StringComparison.Ordinal);

        // No month of these tariffs charges over 104 per kW in all, and their energy prices do not pay for the wear.
        Assert.All(
            reference.Column("sites", "revenue_per_kwh_year").Concat(metered.Column("sites", "revenue_per_kwh_year")),
            revenue => Assert.InRange(revenue, 5, 12 * 104)
        );

        Task<StudyRun> RunAsync(string zone, string loadKw) =>
            StudyRun.OfAsync(
                $"{{study: site-fleet, timezone: {zone}, sites: {{load_kw: {loadKw}, tariff: '{path}'}}, cleaning: {{min_mean_kw: 5}}}}"
            );
    }

    /// <summary>February at 100 kW, but for an hour at 150 kW in one site and six hours in the other.</summary>
    private static Task<StudyRun> TwoSitesAsync(string keys, string siteKeys = "")
    {
        var month = TariffCase.Days(new LocalDate(2023, 2, 1), 28);
        var rows = Enumerable
            .Range(0, month.Count)
            .Select(step =>
                $"{month.Stamp(step)},{(step == 300 ? 150 : 100)},{(step is >= 298 and < 304 ? 150 : 100)}"
            );
        return StudyRun.OfAsync(
            $"study: site-fleet\ntimezone: UTC\nsites: {{load_kw: meters.csv, tariff: {{energy: 0.1, demand: 10}}, {siteKeys}}}\n{keys}",
            ("meters.csv", string.Join('\n', rows.Prepend("interval_start,thin,wide")))
        );
    }
}

using System.Globalization;
using System.IO.Compression;
using NodaTime;
using StorageEval.Core.Tariffs;
using StorageEval.Optimization;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Retail;
using StorageEval.Optimization.Sites;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Tariffs.SiteCase;
using static StorageEval.Tests.Tariffs.TariffCase;

namespace StorageEval.Tests.Tariffs;

public class RetailBillServiceTests
{
    private static readonly LocalDate Monday = new(2024, 1, 1);

    public static TheoryData<string> EveryKindOfTerm =>
        [
            "{energy: [{hours: 2-4, price_per_kwh: 0.3}, 0.1], demand: [2, {hours: 1-3, price_per_kw: 1}]}",
            "{energy: {blocks: [{up_to_kwh: 12, price_per_kwh: 0.1}, {price_per_kwh: 0.9}]}, demand: 0.2}",
            "{energy: {blocks: [{up_to_kwh: 12, price_per_kwh: 0.9}, {price_per_kwh: 0.1}]}, demand: 0.2}",
            "energy: {blocks: [{up_to_kwh: 4, price_per_kwh: 2}, {up_to_kwh_per_kw: 2, price_per_kwh: 1}, {up_to_kwh_per_kw: 3, price_per_kwh: 0.5}, {price_per_kwh: 0.1}]}",
            "{energy: 0.5, demand: {blocks: [{up_to_kw: 4, price_per_kw: 3}, {up_to_kw: 6, price_per_kw: 0.1}, {price_per_kw: 2}]}}",
            "{energy: [{hours: 2-4, price_per_kwh: 0.3}, 0.1], demand: {price_per_kw: 1, minimum_kw: 4}, minimum_per_month: 7}",
            "{energy: [{hours: 0-2, price_per_kwh: -0.2}, 0.1]}",
            "{energy: [{hours: 2-4, price_per_kwh: 0.3}, 0.1], export: {rule: net-billing, price_per_kwh: 0.05}}",
            "{energy: 0.1, export: {rule: net-billing, price_per_kwh: 0.4}, demand: 0.1}",
            "{energy: [{hours: 2-4, price_per_kwh: 0.3}, 0.1], export: net-metering, demand: 0.1}",
            "{energy: 0.1, coincident_demand: {at: [2024-01-01T01:00, 2024-01-01T03:00], price_per_kw: 2}}",
            "{energy: [{hours: 2-4, price_per_kwh: 0.3}, 0.1], demand: 1, riders: {name: r, share_of_base: 0.25, price_per_kwh: 0.5}, taxes: {name: t, share: 0.1}}",
        ];

    /// <summary>The calculator bills every plan on a grid of states. The optimiser's plan must be billed as it expected, and be no dearer.</summary>
    [Theory]
    [MemberData(nameof(EveryKindOfTerm))]
    public void No_plan_on_a_grid_has_a_lower_bill(string tariff)
    {
        var calendar = Read(tariff).On(Days(Monday, 1).Slice(0, 4));
        var (random, battery) = (new Random(7), Battery(kw: 3, kwh: 4, efficiency: 0.9));
        for (var trial = 0; trial < 6; trial++)
        {
            var site = Customer(
                calendar,
                [.. Enumerable.Range(0, 4).Select(_ => Math.Round((11 * random.NextDouble()) - 2, 1))]
            );

            var result = site.Operate(battery).Site;

            var states = Enumerable.Range(0, 9).Select(half => half / 2.0).ToArray();
            var plans =
                from first in states
                from second in states
                from third in states
                select new[] { 2, first, second, third, 2 };
            var least = plans
                .Select(kwh =>
                    kwh.Zip(kwh.Skip(1), (before, after) =>
                            after > before ? (after - before) / 0.9 : (after - before) * 0.9
                        )
                        .ToArray()
                )
                .Where(inKw =>
                    inKw.Zip(site.LoadKw)
                        .All(step =>
                            Math.Abs(step.First) <= 3
                            && (site.Terms.StorageExports || -step.First <= Math.Max(0, step.Second))
                        )
                )
                .Min(inKw => BillCalculator.Bill(calendar, [.. inKw.Zip(site.LoadKw, (kw, load) => kw + load)]).Total);
            Assert.Equal(1, result.ExactMonths);
            Assert.InRange(result.With.Total, double.MinValue, least + 1e-7);
        }
    }

    /// <summary>Ratchets, credit and blocks tie the months together, so one plan for all can only do better than one for each.</summary>
    [Theory]
    [InlineData(
        "{energy: 0.1, demand: [{price_per_kw: 1, ratchet: 0.9}, {hours: 12-18, months: 2, price_per_kw: 2, ratchet: 1}]}"
    )]
    [InlineData(
        "{energy: [{hours: 12-18, price_per_kwh: 0.3}, 0.1], export: net-metering, minimum_per_month: 3, taxes: {name: t, share: 0.2}}"
    )]
    [InlineData(
        "{energy: {blocks: [{up_to_kwh_per_kw: 4, price_per_kwh: 0.3}, {price_per_kwh: 0.1}]}, demand: {price_per_kw: 0, ratchet: 0.8}, export: net-metering}"
    )]
    [InlineData(
        "{energy: 0.1, demand: 1, demand_window: 1h, export: {rule: net-billing, share_of_retail: 0.5}, minimum_per_month: 12}"
    )]
    public void One_plan_for_two_months_is_billed_as_planned_and_is_no_dearer(string tariff)
    {
        var (random, timeline) = (new Random(2), Days(new LocalDate(2024, 1, 31), 2, stepMinutes: 30));
        var battery = Battery(kw: 3, kwh: 6, efficiency: 0.9);
        for (var trial = 0; trial < 5; trial++)
        {
            var site = Customer(
                Read(tariff).On(timeline),
                [.. Enumerable.Range(0, 96).Select(step => (12 * random.NextDouble()) - (step < 48 ? 3 + trial : 2))]
            );
            var run = new SiteRun(site);
            using var model = new DispatchModel([battery], 96, 0.5, [run.Service], new SolverOptions());

            run.Record(model.Solve(), 96);

            var result = run.Finish();
            Assert.Empty(result.AuditViolations);
            Assert.Equal(2, result.ExactMonths);
            Assert.InRange(result.Saving, site.Operate(battery).Site.Saving - 1e-6, double.MaxValue);
        }
    }

    [Fact]
    public void Blocks_that_differ_by_period_are_planned_at_their_mean_prices()
    {
        // Without storage, half of the month's 240 kWh lie in the second block. Evening energy then averages 0.3 against 0.2.
        var tariff = Read(
            "energy: [{hours: 18-24, blocks: [{up_to_kwh: 120, price_per_kwh: 0.1}, {price_per_kwh: 0.5}]}, 0.2]"
        );

        var result = Customer(tariff.On(Days(Monday, 1)), [.. Enumerable.Repeat(10.0, 24)])
            .Operate(Battery(5, 10))
            .Site;

        Assert.Equal(5 * (0.3 - 0.2), result.Saving, 1e-9);
        Assert.Equal(0, result.ExactMonths);
    }

    [Fact]
    public void A_store_that_may_not_export_serves_only_the_load()
    {
        var site = Customer(
            Read("energy: [{hours: 18-19, price_per_kwh: 1}, 0.1]").On(Days(Monday, 1)),
            [.. Enumerable.Repeat(2.0, 24)]
        );

        Assert.Equal(2 * 0.9, site.Operate(Battery(10, 20)).Site.Saving, 1e-9);
    }

    [Fact]
    public void A_ratchet_from_an_earlier_month_stops_shaving_below_it()
    {
        var calendar = Read("{energy: 0.1, demand: {price_per_kw: 10, ratchet: 0.8}}")
            .On(Days(new LocalDate(2024, 1, 31), 2));
        double[] loadKw =
        [
            .. Enumerable
                .Range(0, 48)
                .Select(hour =>
                    hour switch
                    {
                        12 => 110.0,
                        36 => 84,
                        _ => 50,
                    }
                ),
        ];

        var operation = Customer(calendar, loadKw).Operate(Battery(10, 40, efficiency: 0.9));

        Assert.Equal(
            [100, 80],
            operation.Site.With.Months.Select(month => Math.Round(month.Lines[^1].Quantity!.Value, 6))
        );
        Assert.Equal(14, 1000 * operation.DischargeMw.Sum(), 1e-6);
        Assert.Equal(2, operation.Site.ExactMonths);
    }

    [Fact]
    public void Net_metering_credit_is_worth_what_a_later_month_would_pay()
    {
        // January has a surplus in both periods, which February uses up, so moving energy to the peak pays in both.
        var calendar = Read("{energy: [{hours: 18-19, price_per_kwh: 1}, 0.1], export: net-metering}")
            .On(Days(new LocalDate(2024, 1, 31), 2));

        var result = Customer(calendar, [.. Enumerable.Range(0, 48).Select(hour => hour < 24 ? -1.0 : 20)])
            .Operate(Battery(2, 4))
            .Site;

        Assert.Equal(2 * 2 * 0.9, result.Saving, 1e-9);
    }

    [Fact]
    public void No_more_net_metering_credit_is_banked_than_later_months_need()
    {
        // The only use is 1 kWh in February's peak, so a second kWh bought in January would be lost.
        var calendar = Read("{energy: [{hours: 18-19, price_per_kwh: 1}, 0.1], export: net-metering}")
            .On(Days(new LocalDate(2024, 1, 31), 2));

        var result = Customer(calendar, [.. Enumerable.Range(0, 48).Select(hour => hour == 42 ? 1.0 : 0)])
            .Operate(Battery(2, 4))
            .Site;

        Assert.Equal(1 - 0.1, result.Saving, 1e-9);
    }

    [Fact]
    public void Only_the_net_metering_credit_that_later_months_leave_is_free()
    {
        // February needs 2 of January's 3 kWh of credit. After losses, only the spare one is worth moving to January's peak.
        var calendar = Read("{energy: [{hours: 18-19, price_per_kwh: 0.11}, 0.1], export: net-metering}")
            .On(Days(new LocalDate(2024, 1, 31), 2));
        double[] loadKw =
        [
            .. Enumerable
                .Range(0, 48)
                .Select(hour =>
                    hour switch
                    {
                        0 => -3.0,
                        18 or 30 => 2,
                        _ => 0,
                    }
                ),
        ];

        Assert.Equal(0.81 * 0.11, Customer(calendar, loadKw).Operate(Battery(2, 4, efficiency: 0.9)).Site.Saving, 1e-9);
    }

    [Fact]
    public void A_spike_is_shaved_as_far_as_the_energy_lasts()
    {
        // Fisher 2017: 14 kWh above the floor deliver 12.7546 kW for the hour, and wear $0.152240 for each kWh that leaves the cells.
        var oneWay = Math.Sqrt(0.83);
        var battery = Battery(20, 20, oneWay, initialSoc: 0.9) with
        {
            MinMwh = 0.004,
            WearCostPerMwh = 152.240 / oneWay,
        };
        var run = new SiteRun(
            Customer(
                Read("{energy: 0.090308, demand: 7.09}").On(Days(Monday, 1, 15).Slice(0, 8)),
                [150, 150, 150, 150, 100, 100, 100, 100]
            )
        );
        using var model = new DispatchModel([battery], 8, 0.25, [run.Service], new SolverOptions());
        model.Stores[0].SetStates(battery.InitialMwh, null);

        var plan = model.Solve();
        run.Record(plan, 8);

        var result = run.Finish();
        Assert.Equal(12.7546, 150 - result.NetKw.Max(), 5e-5);
        Assert.Equal(90.43, result.Without.TotalOf(ChargeKind.Demand) - result.With.TotalOf(ChargeKind.Demand), 0.005);
        Assert.Equal(-2.1314, plan.Earned(DispatchModel.WearAccount), 5e-5);
        Assert.Equal(0.004, plan.SocMwh(0)[^1], 1e-9);
    }

    [Fact]
    public void The_bill_with_storage_matches_DER_VET()
    {
        using var text = new StreamReader(
            new GZipStream(
                File.OpenRead(Checkout.RealData("peer-cases/dervet-bill-monthly/timeseries.csv.gz")),
                CompressionMode.Decompress
            )
        );
        var rows = text.ReadToEnd()
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Skip(1)
            .Select(row => row.Split(','))
            .ToArray();
        double Cell(int step, int column) => double.Parse(rows[step][column], CultureInfo.InvariantCulture);
        var calendar = Read(
                """
                energy:
                  - {months: [6, 7, 8, 9], days: weekdays, hours: 12-18, price_per_kwh: 0.262392}
                  - {months: [6, 7, 8, 9], days: weekdays, hours: 8-23, price_per_kwh: 0.086152}
                  - {months: [6, 7, 8, 9], price_per_kwh: 0.049672}
                  - {days: weekdays, hours: 8-21, price_per_kwh: 0.062392}
                  - 0.054152
                demand: 7.016
                """
            )
            .On(Year(2017));
        var battery = Battery(2575, 9742, initialSoc: 1) with { ChargeEfficiency = 0.91 };
        var run = new SiteRun(Customer(calendar, [.. Enumerable.Range(0, 8760).Select(step => Cell(step, 3))]));

        foreach (var month in calendar.Months)
        {
            // The case keeps a reserve for outages at the start of each hour.
            using var model = new DispatchModel([battery], month.Count, 1, [run.Service], new SolverOptions());
            for (var step = 1; step < month.Count; step++)
                model.Program.SetBounds(
                    model.Stores[0].OpeningMwh(step),
                    Cell(month.First + step, 23) / 1000,
                    battery.MaxMwh
                );
            run.Record(model.Solve(), month.Count);
        }

        var result = run.Finish();
        Assert.Empty(result.AuditViolations);
        Assert.Equal(4_065_918.51 + 823_148.62, result.Without.Total, 0.01);
        Assert.Equal(4_741_552.28, result.With.Total, 0.01);
    }

    [Fact]
    public void The_bill_with_solar_and_storage_matches_REopt()
    {
        var rows = File.ReadLines(Checkout.RealData("peer-cases/reopt-sce-tou-8/dispatch.csv"))
            .Skip(1)
            .Select(row => Array.ConvertAll(row.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))
            .ToArray();
        var calendar = Real("urdb/sce-tou-8-b").On(Year(2017));
        var run = new SiteRun(
            Customer(calendar, [.. rows.Select(row => row[0])]) with
            {
                PvKw = [.. RealColumn("renewables/pv-arkansas-hourly.csv").Select(share => 200 * 0.9539 * share)],
            }
        );

        // REopt's rating limits charging after its losses.
        var battery = Battery(39.2295, 122.9379, efficiency: 0.947924) with
        {
            MinMwh = 0.2 * 0.1229379,
            ChargeMw = 0.0392295 / 0.947924,
        };
        using var model = new DispatchModel([battery], 8760, 1, [run.Service], new SolverOptions());
        model.Stores[0].SetStates(battery.InitialMwh, null);

        run.Record(model.Solve(), 8760);

        Assert.Equal(26_874.12, BillCalculator.Bill(calendar, [.. rows.Select(row => row[1] + row[2])]).Total, 0.02);
        Assert.Equal(26_874.12, run.Finish().With.Total, 0.02);
    }

    [Fact]
    public void The_forecast_follows_the_mean_change_of_earlier_days_of_the_same_type()
    {
        double[] loadKw =
        [
            .. Enumerable
                .Range(0, 9 * 24)
                .Select(step =>
                    (step / 24, step % 24) switch
                    {
                        (5 or 6, 9) => 900.0,
                        (var day, 9) => 10 + day,
                        (7, 8) => 5,
                        _ => 0,
                    }
                ),
        ];

        var forecast = new PersistenceForecast(PersistenceTerms.On(Days(Monday, 9), 14, historyDays: 2), loadKw);

        Assert.Equal([0, 0, 0], forecast.From(8, 3));
        Assert.Equal([5, 5 + 13.5, 5], forecast.From((7 * 24) + 8, 3));
    }

    [Fact]
    public void A_rolling_plan_shaves_the_peaks_that_it_can_foresee_and_never_looks_ahead()
    {
        var timeline = Days(new LocalDate(2024, 1, 29), 5);
        var calendar = Read("{energy: 0.1, demand: 10}").On(timeline);
        double[] loadKw = [.. Enumerable.Range(0, timeline.Count).Select(step => step % 24 == 15 ? 100.0 : 50)];
        var site = new Site(
            new SiteTerms(calendar, SiteOwner.Customer, false, PersistenceTerms.On(timeline, 14, 8)),
            loadKw
        );

        var operation = site.Operate(Battery(20, 30, efficiency: 0.9));
        var otherFuture = (site with { LoadKw = [.. loadKw[..100], .. loadKw[100..].Select(kw => 3 * kw)] }).Operate(
            Battery(20, 30, efficiency: 0.9)
        );

        // With no past, the first spike looks like a lasting rise, and sets the peak for January.
        Assert.Equal(
            [100, 80],
            operation.Site.With.Months.Select(month => Math.Round(month.Lines[^1].Quantity!.Value, 6))
        );
        Assert.Equal(operation.SocMwh[..100], otherFuture.SocMwh[..100]);
    }
}

using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Data;
using StorageEval.Data.Series;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Data;

/// <summary>Files as their publishers give them, against readings made independently. Starts are in UTC.</summary>
public class PublishedFileTests
{
    [Theory]
    [InlineData(
        "iso-formats/pjm_da_hrl_lmps_2017-11-04_06.csv",
        null,
        null,
        73,
        "2017-11-04 04:00",
        "2017-11-07 04:00:00",
        25.0394,
        17.65183,
        46.26417
    )]
    [InlineData(
        "iso-formats/pjm_rt_hrl_lmps_2016-03-12_14.csv",
        null,
        null,
        71,
        "2016-03-12 05:00",
        "2016-03-15 03:00:00",
        23.4176,
        9.044586,
        73.79684
    )]
    [InlineData(
        "iso-formats/pjm_sync_reserve_2017-11-04_06.csv",
        "PJM Mid Atlantic Dominion (MAD)",
        null,
        73,
        "2017-11-04 04:00",
        "2017-11-07 04:00:00",
        1.703973,
        0,
        50.01
    )]
    [InlineData(
        "iso-formats/pjm_regulation_signal_2s_2017-08-01_02.csv",
        null,
        "8/1/2017",
        14401,
        "2017-08-01 20:00",
        "2017-08-02 04:00:00",
        -0.463978,
        -1,
        0.8849495
    )]
    [InlineData(
        "iso-formats/caiso_oasis_prc_lmp_dam_2019-03-09_11.csv",
        "NP15SLAK_5_N001",
        null,
        71,
        "2019-03-09 08:00",
        "2019-03-12 06:00:00",
        42.0610,
        4.16035,
        100.5964
    )]
    [InlineData(
        "iso-formats/caiso_oasis_prc_lmp_dam_2019-11-02_04.csv",
        "NP15SLAK_5_N001",
        null,
        73,
        "2019-11-02 07:00",
        "2019-11-05 07:00:00",
        40.6906,
        18.62762,
        95.91475
    )]
    [InlineData(
        "iso-formats/ercot_dam_as_mcpc_2023-11-04_06.csv",
        null,
        "REGUP",
        73,
        "2023-11-04 05:00",
        "2023-11-07 05:00:00",
        5.7144,
        1.6,
        128.68
    )]
    [InlineData(
        "iso-formats/ercot_dam_spp_daily_2025-04-11.csv",
        "HB_NORTH",
        null,
        24,
        "2025-04-11 05:00",
        "2025-04-12 04:00:00",
        30.8933,
        12.18,
        90.71
    )]
    [InlineData(
        "iso-formats/ercot_api_dam_spp_2024-11-02_04.csv",
        null,
        null,
        73,
        "2024-11-02 05:00",
        "2024-11-05 05:00:00",
        18.7077,
        5.24,
        53.88
    )]
    [InlineData(
        "iso-formats/ercot_rtm_spp_interval_2025-04-10.csv",
        "HB_NORTH",
        null,
        1,
        "2025-04-10 23:15",
        "2025-04-10 23:15:00",
        37.7600,
        37.76,
        37.76
    )]
    [InlineData(
        "iso-formats/ercot_rtm_spp_2025-03.xlsx",
        "HB_NORTH",
        null,
        1436,
        "2025-03-01 06:00",
        "2025-03-16 04:45:00",
        27.6265,
        -6.42,
        248.74
    )]
    [InlineData(
        "iso-formats/ercot_actual_load_2024-11-03.zip",
        null,
        null,
        25,
        "2024-11-03 05:00",
        "2024-11-04 05:00:00",
        51507.5508,
        43838.85,
        58229.93
    )]
    [InlineData(
        "iso-formats/nyiso_20241103damlbmp_zone.csv",
        "N.Y.C.",
        null,
        25,
        "2024-11-03 04:00",
        "2024-11-04 04:00:00",
        31.0920,
        22.99,
        50.49
    )]
    [InlineData(
        "iso-formats/nyiso_20240310damlbmp_zone.csv",
        "N.Y.C.",
        null,
        23,
        "2024-03-10 05:00",
        "2024-03-11 03:00:00",
        24.5487,
        18.94,
        36.44
    )]
    [InlineData(
        "iso-formats/nyiso_20241103realtime_zone.csv",
        "N.Y.C.",
        null,
        300,
        "2024-11-03 04:00",
        "2024-11-04 04:55:00",
        23.9321,
        double.NaN,
        double.NaN
    )]
    [InlineData(
        "iso-formats/miso_20260714_da_expost_lmp.csv",
        "INDIANA.HUB",
        null,
        24,
        "2026-07-14 05:00",
        "2026-07-15 04:00:00",
        140.8904,
        28.85,
        650.93
    )]
    [InlineData(
        "iso-formats/isone_WW_DALMP_ISO_20201101.csv",
        "321",
        null,
        4,
        "2020-11-01 04:00",
        "2020-11-01 07:00:00",
        41.5625,
        38.92,
        44.42
    )]
    [InlineData(
        "iso-formats/eia_isone_lmp_rt_hr_2021-11-06_08.csv",
        null,
        null,
        73,
        "2021-11-06 04:00",
        "2021-11-09 04:00:00",
        63.4100,
        37.89,
        126.26
    )]
    [InlineData(
        "iso-formats/spp_DA-LMP-SL-202203130100.csv",
        "SPPNORTH_HUB",
        null,
        23,
        "2022-03-13 06:00",
        "2022-03-14 04:00:00",
        13.3871,
        -11.072,
        51.5031
    )]
    [InlineData(
        "iso-formats/spp_DA-MCP-202203130100.csv",
        "SPP",
        "RegUP",
        23,
        "2022-03-13 06:00",
        "2022-03-14 04:00:00",
        11.6742,
        5.5714,
        27.7246
    )]
    [InlineData(
        "iso-formats/entsoe_day_ahead_FR_2021-10-30_11-01.csv",
        "FR",
        null,
        73,
        "2021-10-29 22:00",
        "2021-11-01 22:00:00",
        97.0353,
        15,
        186.21
    )]
    [InlineData(
        "iso-formats/entsoe_day_ahead_FR_2021-03-27_29.csv",
        "FR",
        null,
        71,
        "2021-03-26 23:00",
        "2021-03-29 21:00:00",
        37.0369,
        -24.61,
        71.01
    )]
    [InlineData(
        "iso-formats/smard_grosshandelspreise_2024-10-26_28.csv",
        "Deutschland/Luxemburg",
        null,
        73,
        "2024-10-25 22:00",
        "2024-10-28 22:00:00",
        100.9853,
        39.99,
        150.9
    )]
    [InlineData(
        "iso-formats/aemo_PRICE_AND_DEMAND_201610_NSW1.csv",
        null,
        null,
        144,
        "2016-09-30 14:00",
        "2016-10-03 13:30:00",
        34.6138,
        21.24,
        80.84
    )]
    [InlineData(
        "iso-formats/gridstatus_isone_da_2025-03-08_10.csv",
        null,
        null,
        71,
        "2025-03-08 05:00",
        "2025-03-11 03:00:00",
        48.3932,
        32.42,
        85.98
    )]
    [InlineData(
        "prices/pjm_da_hrl_lmps_rto_2017.csv",
        null,
        null,
        8760,
        "2017-01-01 05:00",
        "2018-01-01 04:00:00",
        30.2075,
        9.767796,
        233.3671
    )]
    [InlineData(
        "prices/pjm_da_hrl_lmps_rto_2016.csv",
        null,
        null,
        8784,
        "2016-01-01 05:00",
        "2017-01-01 04:00:00",
        30.0071,
        3.432011,
        124.6673
    )]
    [InlineData(
        "prices/pjm_rt_hrl_lmps_rto_2016.csv",
        null,
        null,
        8784,
        "2016-01-01 05:00",
        "2017-01-01 04:00:00",
        27.5651,
        -56.56504,
        227.7197
    )]
    [InlineData(
        "prices/pjm_da_rto_price_and_demand_bid_2013-2016.csv.gz",
        null,
        "price",
        35064,
        "2013-01-01 05:00",
        "2017-01-01 04:00:00",
        37.9756,
        3.432011,
        932.0025,
        "UTC"
    )]
    [InlineData(
        "prices/pjm_reg_zone_prelim_bill_2016.csv.gz",
        null,
        "rmccp",
        8784,
        "2016-01-01 05:00",
        "2017-01-01 04:00:00",
        13.9373,
        0,
        300.43
    )]
    [InlineData(
        "prices/pjm_reg_market_results_2016.csv.gz",
        null,
        "regd_hourly",
        8777,
        "2016-01-01 05:00",
        "2017-01-01 04:00:00",
        14.1155,
        8,
        21.4
    )]
    [InlineData(
        "prices/pjm_sync_reserve_2017.csv.gz",
        "PJM Mid Atlantic Dominion (MAD)",
        null,
        8760,
        "2017-01-01 05:00",
        "2018-01-01 04:00:00",
        1.966031,
        0,
        465.3
    )]
    [InlineData(
        "prices/pjm_dasr_results_2017.csv",
        null,
        "dasrmcp",
        6601,
        "2017-04-01 04:00",
        "2018-01-01 04:00:00",
        0.415529,
        0,
        174.45
    )]
    [InlineData(
        "prices/pjm_hrl_dmd_bids_2017.csv",
        null,
        null,
        8016,
        "2017-01-01 05:00",
        "2017-12-01 04:00:00",
        85726.8545,
        54166,
        141355
    )]
    [InlineData(
        "prices/pjm_regd_2s_2020-07-22.csv.gz",
        null,
        null,
        43200,
        "2020-07-22 04:00",
        "2020-07-23 03:59:58",
        -0.015481,
        -1,
        1
    )]
    [InlineData(
        "prices/pjm_regd_2s_2020-07-16.csv.gz",
        null,
        null,
        43200,
        "2020-07-16 04:00",
        "2020-07-17 03:59:58",
        -0.050323,
        -1,
        1
    )]
    [InlineData(
        "prices/pjm_da_hrl_lmps_rto_2025.csv",
        null,
        null,
        8737,
        "2025-01-01 05:00",
        "2025-12-31 05:00:00",
        47.8744,
        11.84386,
        548.5256
    )]
    [InlineData(
        "prices/pjm_hrl_load_metered_rto_2025.csv",
        null,
        null,
        8760,
        "2025-01-01 05:00",
        "2026-01-01 04:00:00",
        94539.0147,
        63296.87,
        160154.4
    )]
    [InlineData(
        "prices/pjm_wind_gen_rto_2025.csv",
        null,
        null,
        8760,
        "2025-01-01 05:00",
        "2026-01-01 04:00:00",
        3678.0372,
        14.977,
        10057.5
    )]
    [InlineData(
        "prices/pjm_solar_gen_rto_2025.csv",
        null,
        null,
        8760,
        "2025-01-01 05:00",
        "2026-01-01 04:00:00",
        2737.3100,
        -20.276,
        11905.72
    )]
    [InlineData(
        "prices/caiso_da_energy_regup_regdown_2020_dervet.csv",
        null,
        "DA Price",
        8784,
        "2020-01-01 08:00",
        "2021-01-01 07:00:00",
        0.035555,
        -0.01016979,
        1.557426,
        "Etc/GMT+8"
    )]
    [InlineData(
        "prices/ercot_dam_spp_2023.csv.gz",
        "HB_NORTH",
        null,
        8760,
        "2023-01-01 06:00",
        "2024-01-01 05:00:00",
        55.4970,
        1.1,
        4200
    )]
    [InlineData(
        "prices/ercot_rt_15min_hubs_2023_eia.csv.gz",
        "North",
        null,
        35040,
        "2023-01-01 06:00",
        "2024-01-01 05:45:00",
        48.3007,
        -37.27,
        5296.29
    )]
    [InlineData(
        "prices/ercot_native_load_2023.csv.gz",
        null,
        null,
        8760,
        "2023-01-01 06:00",
        "2024-01-01 05:00:00",
        50747.5980,
        33298.07,
        85464.12
    )]
    [InlineData(
        "prices/ercot_dam_as_mcpc_2023.csv",
        null,
        "REGUP",
        8760,
        "2023-01-01 06:00",
        "2024-01-01 05:00:00",
        26.7923,
        0,
        4082.91
    )]
    [InlineData(
        "prices/ercot_wind_2023.csv",
        null,
        null,
        8760,
        "2023-01-01 06:00",
        "2024-01-01 05:00:00",
        12327.4595,
        37.92926,
        26268.26
    )]
    [InlineData(
        "prices/ercot_solar_2023.csv",
        null,
        null,
        8760,
        "2023-01-01 06:00",
        "2024-01-01 05:00:00",
        3637.9406,
        1.000005e-05,
        13741.69
    )]
    [InlineData(
        "prices/nyiso_damlbmp_zone_2024.csv",
        "N.Y.C.",
        null,
        8784,
        "2024-01-01 05:00",
        "2025-01-01 04:00:00",
        39.4361,
        14.38,
        310.85
    )]
    [InlineData(
        "prices/nyiso_realtime_zone_2024.csv.gz",
        "N.Y.C.",
        null,
        105408,
        "2024-01-01 05:00",
        "2025-01-01 04:55:00",
        39.4360,
        double.NaN,
        double.NaN
    )]
    [InlineData(
        "prices/nyiso_load_forecast_2024.csv",
        null,
        null,
        8784,
        "2024-01-01 05:00",
        "2025-01-01 04:00:00",
        16750.1150,
        11644,
        29930
    )]
    public void A_published_file_gives_its_right_reading(
        string file,
        string? node,
        string? column,
        int count,
        string firstStart,
        string lastStart,
        double mean,
        double min,
        double max,
        string? zone = null
    )
    {
        var series = Read(
            file,
            new SeriesSettings
            {
                Node = node,
                Column = column,
                Timezone = zone is null ? null : DateTimeZoneProviders.Tzdb[zone],
            }
        );

        var values = series.Values.Where(double.IsFinite).ToList();
        Assert.Equal(
            (count, firstStart, lastStart),
            (values.Count, $"{series.Start:uuuu-MM-dd HH:mm}", $"{series.End - series.Step:uuuu-MM-dd HH:mm:ss}")
        );
        Assert.Equal(mean, values.Average(), 6e-5);
        if (!double.IsNaN(min))
            AssertRange(min, max, values);
    }

    // The extremes are those of the rows, some of which last only seconds.
    [Theory]
    [InlineData("iso-formats/nyiso_20241103realtime_zone.csv", 306, 23.8765, 5.67, 186.01)]
    [InlineData("prices/nyiso_realtime_zone_2024.csv.gz", 107338, 39.7694, -153.35, 3724.68)]
    public void Every_uneven_row_is_read_before_it_is_weighted(
        string file,
        int count,
        double mean,
        double min,
        double max
    )
    {
        var parts = SeriesFiles.One(
            new SeriesSettings { File = [new(Checkout.RealData(file), default)], Node = "N.Y.C." },
            new Findings()
        );

        var values = parts.Single().Cells.Select(cell => cell.Value).ToList();
        Assert.Equal(count, values.Count);
        Assert.Equal(mean, values.Average(), 6e-5);
        AssertRange(min, max, values);
    }

    [Theory]
    [InlineData("prices/caiso_da_lmp_ALTA2G_7_B1_2015.csv", 2015, "America/Los_Angeles", 8, 32.5170, -2.1287, 116.34)]
    [InlineData("prices/pjm_regd_hourly_mean_2017.csv", 2017, "America/New_York", 5, -0.032326, -0.96725, 0.63898)]
    public void A_column_without_stamps_is_placed_by_start_and_step(
        string file,
        int year,
        string zone,
        int firstHour,
        double mean,
        double min,
        double max
    )
    {
        var series = Read(file, Hourly(year, zone));

        Assert.Equal((8760, Instant.FromUtc(year, 1, 1, firstHour, 0)), (series.Values.Length, series.Start));
        Assert.Equal(mean, series.Values.Average(), 6e-5);
        AssertRange(min, max, series.Values);
    }

    [Theory]
    [InlineData("loads/green-button/TestGBDataHourlyNineDaysBinnedDaily.xml", null, "UTC", 216, 199.563, 1e-9)]
    [InlineData(
        "loads/green-button/Coastal_Multi_Family_Jan_1_2011_to_Jan_1_2012_RetailCustomer_5.xml.gz",
        null,
        "UTC",
        8760,
        4425.305,
        1e-9
    )]
    [InlineData("loads/ucsd-15min/GeiselLibrary-2019.csv.gz", "RealPower", "America/Los_Angeles", 35040, 4469062, 0.5)]
    [InlineData("loads/ucsd-15min/MusicBuilding-2019.csv.gz", "RealPower", "America/Los_Angeles", 35040, 791482, 0.5)]
    [InlineData("loads/ucsd-15min/StudentServices-2019.csv", "RealPower", "America/Los_Angeles", 30963, 992689, 0.5)]
    [InlineData("renewables/ucsd-pv-CUP-2019.csv", null, "America/Los_Angeles", 35032, 119197, 0.5)]
    [InlineData("renewables/pjm-2025/hrl_load_metered.csv", null, "UTC", 8760, 828161768.6e3, 50)]
    [InlineData("renewables/pjm-2025/wind_gen.csv", null, "UTC", 8760, 32219605.6e3, 50)]
    [InlineData("renewables/pjm-2025/solar_gen.csv", null, "UTC", 8760, 23978835.8e3, 50)]
    [InlineData("renewables/eia930-pjm-demand.csv.gz", "cleaned demand", "UTC", 43848, 3981635732e3, 50)]
    public void A_meter_gives_its_kilowatt_hours(
        string file,
        string? column,
        string zone,
        int count,
        double kwh,
        double toleranceKwh
    )
    {
        var series = Read(
            file,
            new SeriesSettings { Column = column, Timezone = DateTimeZoneProviders.Tzdb[zone] },
            Quantity.PowerKw
        );

        Assert.Equal(count, series.Values.Count(double.IsFinite));
        Assert.Equal(kwh, series.Values.Where(double.IsFinite).Sum() * series.Step.TotalHours, toleranceKwh);
    }

    [Fact]
    public void Output_per_kilowatt_installed_has_no_unit() =>
        Assert.Equal(
            1314.1,
            Read("renewables/pv-arkansas-hourly.csv", Hourly(2019, "UTC"), Quantity.PowerKw).Values.Sum(),
            0.05
        );

    [Theory]
    [InlineData("atlanta", 9054747, 1655.69)]
    [InlineData("losangeles", 8498389, 1519.20)]
    public void All_reference_buildings_are_read_at_once(string city, double hospitalKwh, double hospitalPeakKw)
    {
        var settings = new SeriesSettings
        {
            File = [new(Checkout.RealData($"loads/doe-reference-{city}.csv.gz"), default)],
        };

        var buildings = new InputFiles().ReadEachSeries(settings, Quantity.PowerKw, DateTimeZone.Utc, new Findings());

        Assert.Equal((16, "Hospital"), (buildings.Count, buildings[2].Name));
        Assert.Equal(hospitalKwh, buildings[2].Series.Values.Sum(), 0.5);
        Assert.Equal(hospitalPeakKw, buildings[2].Series.Values.Max(), 0.005);
    }

    [Theory]
    [InlineData("CO2_lb_per_kwh.csv", 1.35727)]
    [InlineData("NOx_lb_per_kwh.csv.gz", 0.000499989)]
    [InlineData("SO2_lb_per_kwh.csv.gz", 0.000567559)]
    [InlineData("PM25_lb_per_kwh.csv.gz", 8.4298e-05)]
    public void Emission_factors_give_their_annual_mean(string file, double mean)
    {
        var settings = Hourly(2023, "Etc/GMT+5");
        settings.Column = "MIDA";

        Assert.Equal(mean, Read($"emissions/AVERT_2023_{file}", settings).Values.Average(), mean * 1e-5);
    }

    // The expected figures have seven significant digits.
    private static void AssertRange(double min, double max, IReadOnlyList<double> values)
    {
        Assert.Equal(min, values.Min(), Math.Abs(min) * 5e-7);
        Assert.Equal(max, values.Max(), Math.Abs(max) * 5e-7);
    }

    private static SeriesSettings Hourly(int year, string zone) =>
        new()
        {
            Start = new LocalDateTime(year, 1, 1, 0, 0),
            Step = Duration.FromHours(1),
            Timezone = DateTimeZoneProviders.Tzdb[zone],
        };

    private static TimeSeries Read(string file, SeriesSettings settings, Quantity quantity = Quantity.Plain)
    {
        settings.File = [new(Checkout.RealData(file), default)];
        return new InputFiles().ReadSeries(settings, quantity, null, new Findings());
    }
}

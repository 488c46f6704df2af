using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Data;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Data;

/// <summary>Files as their publishers give them, against readings made independently. Starts are in UTC.</summary>
public class PublishedFileTests
{
    [Theory]
    [InlineData("iso-formats/pjm_da_hrl_lmps_2017-11-04_06.csv", null, null, 73, "2017-11-04 04:00", "2017-11-07 04:00:00", 25.0394)]
    [InlineData("iso-formats/pjm_rt_hrl_lmps_2016-03-12_14.csv", null, null, 71, "2016-03-12 05:00", "2016-03-15 03:00:00", 23.4176)]
    [InlineData("iso-formats/pjm_sync_reserve_2017-11-04_06.csv", "PJM Mid Atlantic Dominion (MAD)", null, 73, "2017-11-04 04:00", "2017-11-07 04:00:00", 1.703973)]
    [InlineData("iso-formats/caiso_oasis_prc_lmp_dam_2019-03-09_11.csv", "NP15SLAK_5_N001", null, 71, "2019-03-09 08:00", "2019-03-12 06:00:00", 42.0610)]
    [InlineData("iso-formats/caiso_oasis_prc_lmp_dam_2019-11-02_04.csv", "NP15SLAK_5_N001", null, 73, "2019-11-02 07:00", "2019-11-05 07:00:00", 40.6906)]
    [InlineData("iso-formats/ercot_dam_as_mcpc_2023-11-04_06.csv", null, "REGUP", 73, "2023-11-04 05:00", "2023-11-07 05:00:00", 5.7144)]
    [InlineData("iso-formats/ercot_dam_spp_daily_2025-04-11.csv", "HB_NORTH", null, 24, "2025-04-11 05:00", "2025-04-12 04:00:00", 30.8933)]
    [InlineData("iso-formats/ercot_api_dam_spp_2024-11-02_04.csv", null, null, 73, "2024-11-02 05:00", "2024-11-05 05:00:00", 18.7077)]
    [InlineData("iso-formats/ercot_rtm_spp_interval_2025-04-10.csv", "HB_NORTH", null, 1, "2025-04-10 23:15", "2025-04-10 23:15:00", 37.7600)]
    [InlineData("iso-formats/ercot_rtm_spp_2025-03.xlsx", "HB_NORTH", null, 1436, "2025-03-01 06:00", "2025-03-16 04:45:00", 27.6265)]
    [InlineData("iso-formats/ercot_actual_load_2024-11-03.zip", null, null, 25, "2024-11-03 05:00", "2024-11-04 05:00:00", 51507.5508)]
    [InlineData("iso-formats/nyiso_20241103damlbmp_zone.csv", "N.Y.C.", null, 25, "2024-11-03 04:00", "2024-11-04 04:00:00", 31.0920)]
    [InlineData("iso-formats/nyiso_20240310damlbmp_zone.csv", "N.Y.C.", null, 23, "2024-03-10 05:00", "2024-03-11 03:00:00", 24.5487)]
    [InlineData("iso-formats/nyiso_20241103realtime_zone.csv", "N.Y.C.", null, 300, "2024-11-03 04:00", "2024-11-04 04:55:00", 23.9321)]
    [InlineData("iso-formats/miso_20260714_da_expost_lmp.csv", "INDIANA.HUB", null, 24, "2026-07-14 05:00", "2026-07-15 04:00:00", 140.8904)]
    [InlineData("iso-formats/isone_WW_DALMP_ISO_20201101.csv", "321", null, 4, "2020-11-01 04:00", "2020-11-01 07:00:00", 41.5625)]
    [InlineData("iso-formats/eia_isone_lmp_rt_hr_2021-11-06_08.csv", null, null, 73, "2021-11-06 04:00", "2021-11-09 04:00:00", 63.4100)]
    [InlineData("iso-formats/spp_DA-LMP-SL-202203130100.csv", "SPPNORTH_HUB", null, 23, "2022-03-13 06:00", "2022-03-14 04:00:00", 13.3871)]
    [InlineData("iso-formats/spp_DA-MCP-202203130100.csv", "SPP", "RegUP", 23, "2022-03-13 06:00", "2022-03-14 04:00:00", 11.6742)]
    [InlineData("iso-formats/entsoe_day_ahead_FR_2021-10-30_11-01.csv", "FR", null, 73, "2021-10-29 22:00", "2021-11-01 22:00:00", 97.0353)]
    [InlineData("iso-formats/entsoe_day_ahead_FR_2021-03-27_29.csv", "FR", null, 71, "2021-03-26 23:00", "2021-03-29 21:00:00", 37.0369)]
    [InlineData("iso-formats/smard_grosshandelspreise_2024-10-26_28.csv", "Deutschland/Luxemburg", null, 73, "2024-10-25 22:00", "2024-10-28 22:00:00", 100.9853)]
    [InlineData("iso-formats/aemo_PRICE_AND_DEMAND_201610_NSW1.csv", null, null, 144, "2016-09-30 14:00", "2016-10-03 13:30:00", 34.6138)]
    [InlineData("iso-formats/gridstatus_isone_da_2025-03-08_10.csv", null, null, 71, "2025-03-08 05:00", "2025-03-11 03:00:00", 48.3932)]
    [InlineData("prices/pjm_da_hrl_lmps_rto_2017.csv", null, null, 8760, "2017-01-01 05:00", "2018-01-01 04:00:00", 30.2075)]
    [InlineData("prices/pjm_da_hrl_lmps_rto_2016.csv", null, null, 8784, "2016-01-01 05:00", "2017-01-01 04:00:00", 30.0071)]
    [InlineData("prices/pjm_rt_hrl_lmps_rto_2016.csv", null, null, 8784, "2016-01-01 05:00", "2017-01-01 04:00:00", 27.5651)]
    [InlineData("prices/pjm_da_rto_price_and_demand_bid_2013-2016.csv.gz", null, "price", 35064, "2013-01-01 05:00", "2017-01-01 04:00:00", 37.9756, "UTC")]
    [InlineData("prices/pjm_reg_zone_prelim_bill_2016.csv.gz", null, "rmccp", 8784, "2016-01-01 05:00", "2017-01-01 04:00:00", 13.9373)]
    [InlineData("prices/pjm_reg_market_results_2016.csv.gz", null, "regd_hourly", 8777, "2016-01-01 05:00", "2017-01-01 04:00:00", 14.1155)]
    [InlineData("prices/pjm_sync_reserve_2017.csv.gz", "PJM Mid Atlantic Dominion (MAD)", null, 8760, "2017-01-01 05:00", "2018-01-01 04:00:00", 1.966031)]
    [InlineData("prices/pjm_dasr_results_2017.csv", null, "dasrmcp", 6601, "2017-04-01 04:00", "2018-01-01 04:00:00", 0.415529)]
    [InlineData("prices/pjm_hrl_dmd_bids_2017.csv", null, null, 8016, "2017-01-01 05:00", "2017-12-01 04:00:00", 85726.8545)]
    [InlineData("prices/pjm_regd_2s_2020-07-22.csv.gz", null, null, 43200, "2020-07-22 04:00", "2020-07-23 03:59:58", -0.015481)]
    [InlineData("prices/pjm_regd_2s_2020-07-16.csv.gz", null, null, 43200, "2020-07-16 04:00", "2020-07-17 03:59:58", -0.050323)]
    [InlineData("prices/pjm_da_hrl_lmps_rto_2025.csv", null, null, 8737, "2025-01-01 05:00", "2025-12-31 05:00:00", 47.8744)]
    [InlineData("prices/pjm_hrl_load_metered_rto_2025.csv", null, null, 8760, "2025-01-01 05:00", "2026-01-01 04:00:00", 94539.0147)]
    [InlineData("prices/pjm_wind_gen_rto_2025.csv", null, null, 8760, "2025-01-01 05:00", "2026-01-01 04:00:00", 3678.0372)]
    [InlineData("prices/pjm_solar_gen_rto_2025.csv", null, null, 8760, "2025-01-01 05:00", "2026-01-01 04:00:00", 2737.3100)]
    [InlineData("prices/caiso_da_energy_regup_regdown_2020_dervet.csv", null, "DA Price", 8784, "2020-01-01 08:00", "2021-01-01 07:00:00", 0.035555, "Etc/GMT+8")]
    [InlineData("prices/ercot_dam_spp_2023.csv.gz", "HB_NORTH", null, 8760, "2023-01-01 06:00", "2024-01-01 05:00:00", 55.4970)]
    [InlineData("prices/ercot_rt_15min_hubs_2023_eia.csv.gz", "North", null, 35040, "2023-01-01 06:00", "2024-01-01 05:45:00", 48.3007)]
    [InlineData("prices/ercot_native_load_2023.csv.gz", null, null, 8760, "2023-01-01 06:00", "2024-01-01 05:00:00", 50747.5980)]
    [InlineData("prices/ercot_dam_as_mcpc_2023.csv", null, "REGUP", 8760, "2023-01-01 06:00", "2024-01-01 05:00:00", 26.7923)]
    [InlineData("prices/ercot_wind_2023.csv", null, null, 8760, "2023-01-01 06:00", "2024-01-01 05:00:00", 12327.4595)]
    [InlineData("prices/ercot_solar_2023.csv", null, null, 8760, "2023-01-01 06:00", "2024-01-01 05:00:00", 3637.9406)]
    [InlineData("prices/nyiso_damlbmp_zone_2024.csv", "N.Y.C.", null, 8784, "2024-01-01 05:00", "2025-01-01 04:00:00", 39.4361)]
    [InlineData("prices/nyiso_realtime_zone_2024.csv.gz", "N.Y.C.", null, 105408, "2024-01-01 05:00", "2025-01-01 04:55:00", 39.4360)]
    [InlineData("prices/nyiso_load_forecast_2024.csv", null, null, 8784, "2024-01-01 05:00", "2025-01-01 04:00:00", 16750.1150)]
    public void A_published_file_gives_its_right_reading(string file, string? node, string? column, int count, string firstStart, string lastStart, double mean, string? zone = null)
    {
        var series = Read(file, new SeriesSettings { Node = node, Column = column, Timezone = zone is null ? null : DateTimeZoneProviders.Tzdb[zone] });

        var values = series.Values.Where(double.IsFinite).ToList();
        Assert.Equal((count, firstStart, lastStart), (values.Count, $"{series.Start:uuuu-MM-dd HH:mm}", $"{series.End - series.Step:uuuu-MM-dd HH:mm:ss}"));
        Assert.Equal(mean, values.Average(), 6e-5);
    }

    [Fact]
    public void A_column_without_stamps_is_placed_by_start_and_step()
    {
        var settings = new SeriesSettings { Start = new LocalDateTime(2015, 1, 1, 0, 0), Step = Duration.FromHours(1), Timezone = DateTimeZoneProviders.Tzdb["America/Los_Angeles"] };

        var series = Read("prices/caiso_da_lmp_ALTA2G_7_B1_2015.csv", settings);

        Assert.Equal((8760, Instant.FromUtc(2015, 1, 1, 8, 0)), (series.Values.Length, series.Start));
        Assert.Equal(32.5170, series.Values.Average(), 6e-5);
    }

    [Fact]
    public void Green_Button_watt_hours_become_kilowatts()
    {
        var series = Read("loads/green-button/TestGBDataHourlyNineDaysBinnedDaily.xml", new SeriesSettings(), Quantity.PowerKw);

        Assert.Equal((9 * 24, Instant.FromUtc(2014, 1, 1, 5, 0)), (series.Values.Length, series.Start));
        Assert.Equal(0.273, series.Values[0], 1e-12);
    }

    private static TimeSeries Read(string file, SeriesSettings settings, Quantity quantity = Quantity.Plain)
    {
        settings.File = [new(Checkout.RealData(file), default)];
        return new InputFiles().ReadSeries(settings, quantity, null, new Findings());
    }
}

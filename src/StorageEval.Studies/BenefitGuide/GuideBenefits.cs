using static StorageEval.Studies.BenefitGuide.BenefitInput;

namespace StorageEval.Studies.BenefitGuide;

/// <summary>
/// The benefits of Eyer and Corey 2010, SAND2010-0815, with its inputs in US dollars of 2006 to 2009.
/// </summary>
internal static class GuideBenefits
{
    public const string TimeShift = "time-shift";

    // The guide gives some potentials in MW only; they become shares of its peak for the United States.
    public const double UnitedStatesPeakMw = 920_850;

    private const string YearlyValue = "value_per_kw_year";

    public static IReadOnlyList<Benefit> All { get; } =
    [.. Supply(), .. Ancillary(), .. Grid(), .. Customer(), .. Renewables(), .. Wind(), .. Incidental()];

    private static Benefit[] Supply() =>
        [
            new(
                1,
                TimeShift,
                given => given.OverLife(given[YearlyValue]),
                [Amount(YearlyValue, 60, 100), Duration(4, 5.5), Potential(0.02)]
            )
            {
                Published = (400, 700),
                Counts = _ => ValueSources.ShiftedEnergy,
            },
            new(
                2,
                "supply-capacity",
                given =>
                    given.OverLife(
                        given["avoided_share"]
                            * (
                                (given["plant_cost_per_kw"] * given.Terms.FixedChargeRate)
                                + given["fixed_om_per_kw_year"]
                            )
                    ),
                [
                    Amount("plant_cost_per_kw", 1000),
                    Amount("fixed_om_per_kw_year", 10),
                    Share("avoided_share", 0.5, 1),
                    Duration(4, 6),
                    Potential(0.02),
                ]
            )
            {
                Published = (359, 710),
                Counts = _ => ValueSources.GeneratingCapacity,
            },
        ];

    private static Benefit[] Ancillary() =>
        [
            new(
                3,
                "load-following",
                given => Service(given) + given.OverLife(given["capacity_value_per_kw_year"]),
                [
                    .. ServiceInputs(30, 50, 2000, 2000),
                    Amount("capacity_value_per_kw_year", 0),
                    Duration(2, 4),
                    Potential(0.04),
                ]
            )
            {
                Published = (600, 1000),
                Counts = given =>
                    given["capacity_value_per_kw_year"] > 0 ? ValueSources.GeneratingCapacity : ValueSources.None,
            },
            new(
                4,
                "regulation",
                given => Service(given),
                [.. ServiceInputs(25, 40, 4380, 7008), Duration(0.25, 0.5), Potential(1012 / UnitedStatesPeakMw)]
            )
            {
                Published = (785, 2010),
            },
            new(
                5,
                "reserve",
                given => Service(given),
                [.. ServiceInputs(3, 6, 2628, 5256), Duration(1, 2), Share(ShareOfReserve, 0.04)]
            )
            {
                Published = (57, 225),
            },
            new(
                6,
                "voltage-support",
                given => OutagesAvoided(given, "storage_share"),
                [
                    Amount("outage_cost_per_kwh", 20),
                    Hours("outage_hours_in_life", 1, 2),
                    Divisor("storage_share", 1, 0.05),
                    Duration(0.25, 1),
                    Potential(0.01),
                ]
            )
            {
                Published = (400, 800),
            },
        ];

    private static Benefit[] Grid() =>
        [
            new(
                7,
                "transmission-support",
                given =>
                    given.OverLife(given["transfer_value_per_kw_year"])
                    + given["voltage_control_per_kw"]
                    + given["resonance_damping_per_kw"]
                    + (given["load_sheddings_in_life"] * given["load_shedding_cost_per_kw"]),
                [
                    Amount("transfer_value_per_kw_year", 15.1),
                    Amount("voltage_control_per_kw", 29),
                    Amount("resonance_damping_per_kw", 16),
                    Amount("load_sheddings_in_life", 3),
                    Amount("load_shedding_cost_per_kw", 12.8),
                    Duration(0.0006, 0.0014),
                    Potential(0.015),
                ]
            )
            {
                Published = (192, 192),
            },
            new(
                8,
                "congestion-relief",
                given => Service(given),
                [.. ServiceInputs(5, 15, 876, 1314), Duration(3, 6), Potential(0.04)]
            )
            {
                Published = (31, 141),
            },
            Deferral(9.1, "upgrade-deferral", 420, 4986) with
            {
                Published = (481, 687),
            },
            Deferral(9.2, "costly-upgrade-deferral", 662, 997) with
            {
                Published = (759, 1079),
            },
            new(
                10,
                "substation-power",
                given => given["battery_cost_per_kw"] + (given["battery_cost_per_kwh"] * given[DurationHours]),
                [
                    Amount("battery_cost_per_kw", 225),
                    Amount("battery_cost_per_kwh", 200),
                    Duration(8, 16),
                    Potential(250 / UnitedStatesPeakMw),
                ]
            )
            {
                Published = (1800, 3000),
            },
        ];

    private static Benefit[] Customer()
    {
        var tenYearsGrowth = Math.Pow(1.01, 10) - 1;
        return
        [
            new(
                11,
                "time-of-use",
                given => given.OverLife(TimeOfUseSaving(given)),
                [
                    Hours("peak_hours_per_year", 720),
                    Divisor("peak_hours_per_day", 24, 6),
                    Amount("peak_price_per_kwh", 0.37),
                    Amount("off_peak_price_per_kwh", 0.11),
                    Duration(4, 6),
                    Potential(tenYearsGrowth * 2 / 3),
                ]
            )
            {
                Published = (1226, 1226),
                Counts = _ => ValueSources.ShiftedEnergy,
            },
            new(
                12,
                "demand-charges",
                given => given.OverLife(DemandBillSaving(given)),
                [
                    new("peak_months", 6, 6, new(0, 12)),
                    Hours("peak_hours_per_year", 765),
                    Amount("peak_demand_charge_per_kw_month", 11.59),
                    Amount("peak_price_per_kwh", 0.13458),
                    Share("peak_demand_share", 0.9),
                    Share("peak_mean_load_share", 0.8),
                    Amount("off_peak_demand_charge_per_kw_month", 6.89),
                    Amount("off_peak_price_per_kwh", 0.07541),
                    Share("off_peak_demand_added_share", 0.2),
                    Duration(5, 11),
                    Potential(tenYearsGrowth / 3),
                ]
            )
            {
                Published = (582, 582),
                Counts = _ => ValueSources.ShiftedEnergy,
            },
            Protection(
                13,
                "reliability",
                given => given["outage_cost_per_kwh"] * given["outage_hours_per_year"],
                [Amount("outage_cost_per_kwh", 20), Hours("outage_hours_per_year", 2.5), Duration(0.083, 1)]
            ),
            Protection(
                14,
                "power-quality",
                given => given["event_cost_per_kw"] * given["events_per_year"],
                [Amount("event_cost_per_kw", 5), Amount("events_per_year", 10), Duration(0.003, 0.017)]
            ),
        ];
    }

    private static Benefit[] Renewables()
    {
        BenefitInput[] prices =
        [
            Amount("summer_peak_price_per_mwh", 128.5),
            Amount("summer_off_peak_price_per_mwh", 56.8),
            Amount("winter_peak_price_per_mwh", 90.4),
            Amount("winter_off_peak_price_per_mwh", 56.4),
            new("days_per_season", 130.36, 130.36, new(0, 183)),
        ];
        return
        [
            new(
                15,
                "renewables-time-shift",
                given => given.OverLife(SeasonalShift(given)),
                [.. prices, Duration(3, 5), Potential(0.04)]
            )
            {
                Published = (233, 389),
                Counts = _ => ValueSources.ShiftedEnergy,
            },
            new(
                16,
                "renewables-firming",
                given =>
                    given.OverLife(
                        ((1 - given["capacity_credit_share"]) * given["capacity_value_per_kw_year"])
                            + SeasonalShift(given)
                    ),
                [
                    Share("capacity_credit_share", 0.4, 0.25),
                    Amount("capacity_value_per_kw_year", 120),
                    .. prices,
                    Duration(2.5, 3.5),
                    Potential(0.04),
                ]
            )
            {
                Published = (709, 915),
                Counts = _ => ValueSources.ShiftedEnergy | ValueSources.GeneratingCapacity,
            },
        ];
    }

    private static Benefit[] Wind()
    {
        return
        [
            new(
                17.1,
                "wind-smoothing",
                given => given["value_per_kw"],
                [Amount("value_per_kw", 500, 1000), Duration(0.003, 0.25), Potential(0.0025)]
            )
            {
                Published = (500, 1000),
            },
            Yearly(17.1, "wind-power-quality", 0),
            LongDuration("wind-ramping", Service, ServiceInputs(50, 50, 1092, 1092)),
            LongDuration(
                "wind-congestion",
                given =>
                    given.OverLife(
                        1000
                            * given["line_cost_millions"]
                            * given["wind_share_of_line"]
                            * given.Terms.FixedChargeRate
                            / given["wind_mw"]
                            / given["storage_kw_per_wind_kw"]
                    ),
                [
                    Amount("line_cost_millions", 2300, 3150),
                    Share("wind_share_of_line", 0.667),
                    Divisor("wind_mw", 1e7, 5200, 2120),
                    Divisor("storage_kw_per_wind_kw", 100, 0.5, 1),
                ]
            ),
            LongDuration(
                "wind-shortfall",
                given => OutagesAvoided(given, "wind_share"),
                [Amount("outage_cost_per_kwh", 10), Hours("outage_hours_in_life", 1, 2), Divisor("wind_share", 1, 0.1)]
            ),
            LongDuration("wind-minimum-load", Service, ServiceInputs(56.5, 56.5, 87.6, 350.4)),
        ];

        static Benefit LongDuration(string name, Func<BenefitCase, double> formula, BenefitInput[] inputs) =>
            new(17.2, name, given => formula(given), [.. inputs, Duration(1, 6), Potential(0.02)])
            {
                Published = (100, 782),
            };
    }

    private static Benefit[] Incidental() =>
        [
            Yearly(18, "asset-use", 0),
            Yearly(19, "network-losses", 8),
            Yearly(20, "access-charges", 20),
            Yearly(21, "investment-risk", 0),
            Yearly(22, "generator-operation", 0),
            new(
                23,
                "power-factor",
                given => given["capacitor_cost_per_kvar"] * given["kvar_per_kw"],
                [Amount("capacitor_cost_per_kvar", 10, 15), Amount("kvar_per_kw", 1)]
            ),
            Change(24, "fuel-use", "btu_per_kwh", "Btu/kWh", (6965, 7937), 10_342),
            Change(25.1, "co2-emissions", "lb_per_mwh", "lb/MWh", (922, 2222), 1131),
            Change(25.2, "nox-emissions", "lb_per_mwh", "lb/MWh", (0.26, 3.62), 0.32),
            Yearly(26, "flexibility", 0),
        ];

    private static BenefitInput[] ServiceInputs(double lowPrice, double highPrice, double lowHours, double highHours) =>
        [Amount("price_per_mw_hour", lowPrice, highPrice), Hours("hours_per_year", lowHours, highHours)];

    private static double Service(BenefitCase given) =>
        given.OverLife(given["price_per_mw_hour"] * given["hours_per_year"] / 1000);

    private static double OutagesAvoided(BenefitCase given, string shareOfLoad) =>
        given["outage_cost_per_kwh"] * given["outage_hours_in_life"] / given[shareOfLoad];

    private static double TimeOfUseSaving(BenefitCase given) =>
        given["peak_hours_per_year"]
        * Math.Min(1, given[DurationHours] / given["peak_hours_per_day"])
        * (given["peak_price_per_kwh"] - (given["off_peak_price_per_kwh"] / given.Terms.RoundTripEfficiency));

    /// <summary>
    /// Storage carries the whole load of the peak period; the other periods of the bill do not change, so they drop
    /// out.
    /// </summary>
    private static double DemandBillSaving(BenefitCase given)
    {
        var monthlyDemand =
            (given["peak_demand_charge_per_kw_month"] * given["peak_demand_share"])
            - (given["off_peak_demand_charge_per_kw_month"] * given["off_peak_demand_added_share"]);
        var spread = given["peak_price_per_kwh"] - (given["off_peak_price_per_kwh"] * given.ChargePerDischarge);
        return (given["peak_months"] * monthlyDemand)
            + (given["peak_hours_per_year"] * given["peak_mean_load_share"] * spread);
    }

    /// <summary>A season whose spread does not pay for the losses is sat out.</summary>
    private static double SeasonalShift(BenefitCase given) =>
        given[DurationHours]
        * given["days_per_season"]
        / 1000
        * ((string[])["summer", "winter"]).Sum(season =>
            Math.Max(
                0,
                given[$"{season}_peak_price_per_mwh"]
                    - (given[$"{season}_off_peak_price_per_mwh"] * given.ChargePerDischarge)
            )
        );

    /// <summary>One year's ownership cost of the upgrade, over the storage needed to put it off.</summary>
    private static Benefit Deferral(double number, string name, double costPerKva, double unitedStatesMw) =>
        new(
            number,
            name,
            given =>
                given["cost_per_added_kva"]
                * given["added_share"]
                * (1 + (given["on_final_rating"] * given["added_share"]))
                * given.Terms.FixedChargeRate
                / given["storage_share"],
            [
                Amount("cost_per_added_kva", costPerKva),
                new("added_share", 0.25, 1.0 / 3, new(0, 10)),
                Share("on_final_rating", 1),
                Divisor("storage_share", 1, 0.03),
                Duration(3, 6),
                Potential(unitedStatesMw / UnitedStatesPeakMw),
            ]
        )
        {
            Counts = _ => ValueSources.DeferredUpgrade,
        };

    /// <summary>
    /// Worth the backup equipment that the site would otherwise buy, or where it would buy none, the harm avoided.
    /// </summary>
    private static Benefit Protection(
        int number,
        string name,
        Func<BenefitCase, double> yearlyHarm,
        BenefitInput[] inputs
    ) =>
        new(
            number,
            name,
            given =>
                given["backup_cost_per_kw"] > 0
                    ? given.BoughtOverLife(given["backup_cost_per_kw"], given["backup_life_years"])
                    : given.OverLife(yearlyHarm(given)),
            [
                .. inputs,
                Amount("backup_cost_per_kw", 0, 574.2),
                new("backup_life_years", 5, 5, new(1, 100)),
                Potential(0.01),
            ]
        )
        {
            Published = (359, 978),
            Counts = given => given["backup_cost_per_kw"] > 0 ? ValueSources.BackupEquipment : ValueSources.None,
        };

    /// <summary>A benefit that the guide reads from a chart or does not estimate.</summary>
    private static Benefit Yearly(double number, string name, double published) =>
        new(
            number,
            name,
            given => given[YearlyValue] > 0 || published > 0 ? given.OverLife(given[YearlyValue]) : null,
            [Amount(YearlyValue, published)]
        );

    private static Benefit Change(
        double number,
        string name,
        string keyUnit,
        string unit,
        (double Low, double High) charging,
        double avoided
    ) =>
        new(
            number,
            name,
            given => (given[$"charging_{keyUnit}"] / given.Terms.RoundTripEfficiency) - given[$"avoided_{keyUnit}"],
            [Amount($"charging_{keyUnit}", charging.Low, charging.High), Amount($"avoided_{keyUnit}", avoided)]
        )
        {
            PhysicalUnit = unit,
        };
}

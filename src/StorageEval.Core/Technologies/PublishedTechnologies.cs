namespace StorageEval.Core.Technologies;

/// <summary>The built-in catalogue, in US dollars of each source's time. docs/technologies.md says where an entry departs from its source.</summary>
internal static class PublishedTechnologies
{
    private const string Cole =
        "Cole, Ramasamy and Turan 2025, Cost Projections for Utility-Scale Battery Storage: 2025 Update, NREL";
    private const string Hausheer = "Hausheer et al. 2012, Evaluating Energy Storage Options, UC Santa Barbara";
    private const string Vejdan = "Vejdan 2020, PhD dissertation, Georgia Institute of Technology";
    private const string Fisher =
        "Fisher 2017, Integrating Demand-Side Resources into the Electric Grid, Carnegie Mellon University";
    private const string Budischak = "Budischak et al. 2013, Journal of Power Sources 225, 60-74";

    public static IEnumerable<Technology> All =>
        [Current, .. Screening, .. TwoHour, .. Commercial, .. GridStores, .. Generators];

    // Its O&M, 4% of the capital cost, pays for keeping the full capacity, so it does not fade.
    private static Technology Current =>
        new()
        {
            Name = "lithium-ion",
            Source = Cole,
            Year = 2024,
            RoundTripEfficiency = 0.85,
            PowerCostPerKw = 372,
            EnergyCostPerKwh = 241,
            FixedOmPerKwYear = 14.88,
            FixedOmPerKwhYear = 9.64,
            CalendarLifeYears = 15,
            PowerLifeYears = 15,
            EndOfLifeCapacity = 1,
        };

    // The source's variable O&M of 0.12 to 0.7 per kWh is read as cents.
    private static IEnumerable<Technology> Screening =>
        new (
            string Name,
            double? Efficiency,
            double PerKwh,
            double? PerKw,
            double? FixedOm,
            double? VariableOm,
            double? Replacement,
            double? Years,
            double? Oversize,
            double? Cycles,
            double? Hours,
            double? WhPerKg,
            double EndOfLife,
            SiteNeed? Need
        )[]
        {
            ("flooded-lead-acid", 0.75, 150, 175, 15, 10, 150, 6, 1.2, 1500, 4, 40, 0.8, null),
            ("valve-regulated-lead-acid", 0.75, 200, 175, 5, 10, 200, 5, 1.2, 2000, 4, 40, 0.8, null),
            ("nickel-cadmium", 0.65, 750, 125, 25, 0, 600, 10, 1.2, 2000, 8, 65, 0.8, null),
            ("zinc-bromine", 0.7, 400, 400, 20, 0, 100, 8, 1, 3000, 10, 40, 1, null),
            ("sodium-sulfur", 0.75, 350, 350, 20, 7, 230, 15, 1.2, 3000, 10, 195, 0.8, null),
            ("lithium-ion-2011", 0.85, 600, 400, 25, 7, 500, 10, 1.2, 4000, 8, 135, 0.8, null),
            ("vanadium-flow", 0.65, 600, 400, 20, 0, 600, 10, 1, 5000, 10, 20, 1, null),
            ("nickel-metal-hydride", 0.66, 800, null, null, null, null, null, null, 3000, null, 40, 0.8, null),
            ("flywheel", 0.95, 1600, 600, 20, null, null, 20, null, 25000, 0.25, 20, 1, null),
            ("superconducting-magnet", 0.95, 50000, 200, 10, null, null, 20, null, null, 0.01, 2.5, 1, null),
            ("supercapacitor", 0.95, 10000, 500, 5, null, null, 20, null, 25000, 0.01, 10, 1, null),
            ("compressed-air", 0.7, 5, 700, 2.5, 1.2, null, 30, null, 25000, 24, 45, 1, SiteNeed.Cavern),
            ("pumped-hydro", 0.85, 75, 1200, 2.5, 4, null, 30, null, 25000, 24, 1, 1, SiteNeed.Reservoirs),
            (
                "hydrogen-fuel-cell",
                null,
                15,
                1500,
                3.8,
                null,
                100,
                6,
                null,
                5000,
                null,
                null,
                1,
                SiteNeed.HydrogenSafety
            ),
        }.Select(row => new Technology
        {
            Name = row.Name,
            Source = Hausheer,
            Year = 2011,
            RoundTripEfficiency = row.Efficiency,
            EnergyCostPerKwh = row.PerKwh,
            PowerCostPerKw = row.PerKw,
            FixedOmPerKwYear = row.FixedOm,
            VariableOmPerMwh = row.VariableOm,
            ReplacementCostPerKwh = row.Replacement,
            CalendarLifeYears = row.Years,
            OversizeFactor = row.Oversize,
            CycleLife = row.Cycles,
            MaxDurationHours = row.Hours,
            DensityWhPerKg = row.WhPerKg,
            EndOfLifeCapacity = row.EndOfLife,
            SiteNeed = row.Need,
        });

    // The source prices whole two-hour systems, and spreads that price over the energy in and out in their cycle life.
    private static IEnumerable<Technology> TwoHour =>
        new (string Name, double PerKwh, double Years, double Cycles, double EndOfLife)[]
        {
            ("pumped-hydro-2017", 220, 50, 15000, 1),
            ("compressed-air-2017", 130, 40, 12000, 1),
            ("sodium-sulfur-2017", 450, 10, 2500, 0.8),
            ("lithium-ion-2017", 420, 15, 4500, 0.8),
        }.Select(row => new Technology
        {
            Name = row.Name,
            Source = Vejdan,
            Year = 2017,
            PowerCostPerKw = 0,
            EnergyCostPerKwh = row.PerKwh,
            CalendarLifeYears = row.Years,
            CycleLife = row.Cycles,
            EndOfLifeCapacity = row.EndOfLife,
            DegradationCostPerMwh = Math.Round(1000 * row.PerKwh / (2 * row.Cycles), 2),
        });

    // The source wears (depth / scale)^power of the life for each capacity's worth of energy in or out; a cycle moves twice its depth.
    private static IEnumerable<Technology> Commercial =>
        new (
            string Name,
            double Efficiency,
            double MinSoc,
            double MaxSoc,
            double? PerKwh,
            double Years,
            double? Scale,
            double? Power,
            double EndOfLife
        )[]
        {
            ("commercial-lithium-ion", 0.9, 0.2, 0.95, 750, 10, 1307.4, 0.95, 0.8),
            ("commercial-lead-acid", 0.9, 0.2, 0.95, 600, 10, 12.838, 1.838, 0.8),
            ("commercial-flow", 0.65, 0, 1, null, 20, null, null, 1),
        }.Select(row => new Technology
        {
            Name = row.Name,
            Source = Fisher,
            Year = 2017,
            RoundTripEfficiency = row.Efficiency,
            MinSoc = row.MinSoc,
            MaxSoc = row.MaxSoc,
            PowerCostPerKw = 0,
            EnergyCostPerKwh = row.PerKwh,
            ReplacementCostPerKwh = row.PerKwh * 7 / 10,
            CalendarLifeYears = row.Years,
            CycleLife = row is { Scale: { } scale, Power: { } power } ? Math.Pow(scale, power) / 2 : null,
            CycleDepthExponent = 1 + row.Power,
            EndOfLifeCapacity = row.EndOfLife,
        });

    private static IEnumerable<Technology> GridStores =>
        new (
            string Name,
            int Year,
            double PerKw,
            double OmPerKw,
            double PowerYears,
            double PerKwh,
            double OmPerKwh,
            double Years,
            double Efficiency,
            double Leak
        )[]
        {
            ("hydrogen", 2008, 1683, 27.5, 20, 28.1, 0, 20, 0.438, 1.5e-8),
            ("hydrogen", 2030, 737, 12.2, 20, 11.2, 0, 20, 0.609, 1.5e-8),
            ("central-battery", 2008, 703, 12.3, 15, 318, 0, 15, 0.81, 8.33e-5),
            ("central-battery", 2030, 411, 12.3, 20, 192, 0, 15, 0.81, 8.33e-5),
            ("vehicle-to-grid", 2008, 100, 0, 50, 31.8, 0.247, 15, 0.81, 8.33e-5),
            ("vehicle-to-grid", 2030, 100, 0, 50, 19.2, 0.106, 15, 0.81, 8.33e-5),
        }.Select(row => new Technology
        {
            Name = $"{row.Name}-{row.Year}",
            Source = Budischak,
            Year = row.Year,
            PowerCostPerKw = row.PerKw,
            FixedOmPerKwYear = row.OmPerKw,
            PowerLifeYears = row.PowerYears,
            EnergyCostPerKwh = row.PerKwh,
            FixedOmPerKwhYear = row.OmPerKwh,
            CalendarLifeYears = row.Years,
            RoundTripEfficiency = row.Efficiency,
            SelfDischargePerHour = row.Leak,
            EndOfLifeCapacity = 1,
        });

    private static IEnumerable<Technology> Generators =>
        new (string Name, int Year, double PerKw, double OmPerKw)[]
        {
            ("solar", 2008, 6350, 12.3),
            ("solar", 2030, 2848, 12.3),
            ("offshore-wind", 2008, 4050, 94),
            ("offshore-wind", 2030, 2128, 94),
            ("inland-wind", 2008, 2022, 31.8),
            ("inland-wind", 2030, 1202, 31.8),
        }.Select(row => new Technology
        {
            Name = $"{row.Name}-{row.Year}",
            Source = Budischak,
            Year = row.Year,
            Kind = TechnologyKind.Generation,
            PowerCostPerKw = row.PerKw,
            FixedOmPerKwYear = row.OmPerKw,
            PowerLifeYears = 30,
        });
}

namespace StorageEval.Studies.PeakShaving;

/// <summary>The curves that Fisher 2017 (appendix C) fitted to 665 commercial buildings in the Carolinas.</summary>
internal static class PublishedCurves
{
    private static readonly double[] DemandChargesPerKw = [10, 15, 20, 25, 30, 35, 40];
    private static readonly double[] DurationsHours = [0.5, 1, 2, 3, 4];

    // By demand charge, then by duration.
    private static readonly CurveTerm[][] Terms =
    [
        [
            new(-192.9, -1.728, 213.9, 25.7),
            new(-110.6, -1.301, 119.7, 13.9),
            new(-56.7, -1.167, 60.5, 9.1),
            new(-36.1, -1.238, 37.3, 6.7),
            new(-28.3, -1.100, 28.6, 5.1),
        ],
        [
            new(-289.8, -1.726, 323.3, 37.1),
            new(-164.8, -1.332, 179.9, 19.1),
            new(-84.5, -1.235, 91.0, 12.5),
            new(-55.0, -1.311, 57.4, 9.5),
            new(-43.2, -1.191, 44.0, 7.4),
        ],
        [
            new(-385.9, -1.725, 431.8, 48.6),
            new(-219.0, -1.343, 240.2, 24.3),
            new(-111.5, -1.279, 120.9, 15.7),
            new(-73.3, -1.369, 76.9, 12.0),
            new(-57.7, -1.267, 58.9, 9.5),
        ],
        [
            new(-481.7, -1.727, 539.9, 60.3),
            new(-273.0, -1.349, 300.2, 29.6),
            new(-138.6, -1.300, 150.9, 18.8),
            new(-91.5, -1.402, 96.3, 14.4),
            new(-71.9, -1.328, 73.4, 11.5),
        ],
        [
            new(-577.9, -1.725, 648.4, 72.2),
            new(-327.4, -1.348, 360.6, 35.0),
            new(-165.6, -1.311, 180.9, 22.0),
            new(-109.7, -1.422, 115.8, 16.8),
            new(-85.8, -1.375, 87.7, 13.5),
        ],
        [
            new(-674.0, -1.724, 756.6, 84.1),
            new(-382.1, -1.345, 421.2, 40.5),
            new(-192.6, -1.317, 210.8, 25.2),
            new(-127.5, -1.436, 134.9, 19.2),
            new(-99.4, -1.410, 101.7, 15.5),
        ],
        [
            new(-770.3, -1.723, 865.0, 96.0),
            new(-436.7, -1.343, 481.9, 46.2),
            new(-219.8, -1.317, 241.1, 28.5),
            new(-145.4, -1.441, 154.3, 21.7),
            new(-113.2, -1.430, 116.0, 17.5),
        ],
    ];

    /// <summary>
    /// Revenue is interpolated linearly in the charge and in one over the duration. Null outside the table.
    /// </summary>
    public static RevenueCurve? For(double demandChargePerKw, double durationHours)
    {
        CurveTerm[] terms =
        [
            .. from charge in Neighbours(DemandChargesPerKw, demandChargePerKw)
            from duration in Neighbours([.. DurationsHours.Select(hours => -1 / hours)], -1 / durationHours)
            select Terms[charge.Index][duration.Index] with
            {
                Weight = charge.Weight * duration.Weight,
            },
        ];
        return terms.Length > 0 ? new RevenueCurve(durationHours, demandChargePerKw, terms) : null;
    }

    private static (int Index, double Weight)[] Neighbours(double[] rising, double value)
    {
        var found = Array.BinarySearch(rising, value);
        if (found >= 0)
            return [(found, 1)];
        var above = ~found;
        if (above == 0 || above == rising.Length)
            return [];
        var share = (value - rising[above - 1]) / (rising[above] - rising[above - 1]);
        return [(above - 1, 1 - share), (above, share)];
    }
}

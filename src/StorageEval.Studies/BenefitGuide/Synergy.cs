namespace StorageEval.Studies.BenefitGuide;

/// <summary>
/// How two applications get on in one store. The grades are rebuilt from the guide's prose, and are not its printed
/// matrix.
/// </summary>
internal static class Synergy
{
    private const double WindSmoothing = 17.1;
    private const int TransmissionSupport = 7;
    private const int LastApplication = 17;

    private static readonly HashSet<(int, int)> Conflicting = Pairs([4], [6, 10, 11, 12, 13, 14]);

    private static readonly HashSet<(int, int)> Good =
    [
        .. Pairs([1], [2, 3, 8, 9]),
        .. Pairs([2], [8, 9, 15]),
        .. Pairs([16], [3, 5, 15]),
        .. Pairs([5], [9]),
        .. Pairs([8], [3, 5, 6]),
        .. Pairs([11, 12, 13, 14], [11, 12, 13, 14]),
        .. Pairs([17], [15, 16]),
    ];

    private static readonly (string Text, HashSet<(int, int)> Pairs)[] Cautions =
    [
        (
            "usually cannot both be served at once",
            [
                .. Pairs([1], [4]),
                .. Pairs([2], [3, 4, 5, 15, 16]),
                .. Pairs([3], [4, 5, 9, 11, 12]),
                .. Pairs([4], [5, 8, 9, 15, 16, 17]),
                .. Pairs([5], [8, 9, 11, 12, 15, 16, 17]),
            ]
        ),
        (
            "their discharges tend to coincide",
            [
                .. Pairs([1, 2], [8, 9]),
                .. Pairs([6], [11, 12, 13, 14]),
                .. Pairs([8, 9, 11, 12, 16], [8, 9, 11, 12, 16]),
            ]
        ),
        (
            "depends on the site or the timing",
            [.. Pairs([2, 17], [15, 16]), .. Pairs([3], [8, 9]), .. Pairs([8], [4, 9])]
        ),
        ("the utility must dispatch the store", [.. Pairs([3, 5], [11, 12]), .. Pairs([6], [15, 16])]),
        ("both must be needed at the same place", Pairs([6, 8, 9, 10, 11, 12, 13, 14], [6, 8, 9, 10, 11, 12, 13, 14])),
        (
            "the customer gets one and another party the other",
            Pairs([11, 12, 13, 14], [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 16, 17])
        ),
    ];

    public static bool Conflict(Benefit first, Benefit second) =>
        Conflicting.Contains(Pair(first, second))
        || (Pair(first, second).Item2 <= LastApplication && (NeedsOwnStore(first) || NeedsOwnStore(second)));

    public static bool IsGood(Benefit first, Benefit second) => Good.Contains(Pair(first, second));

    public static IEnumerable<string> CautionsOn(Benefit first, Benefit second) =>
        Cautions.Where(caution => caution.Pairs.Contains(Pair(first, second))).Select(caution => caution.Text);

    /// <summary>Whether it keeps its energy in hand, so that its duration adds to the others'.</summary>
    public static bool HoldsEnergyBack(Benefit benefit) => benefit.Application is 5 or 6 or 10 or 13 or 14;

    private static bool NeedsOwnStore(Benefit benefit) =>
        benefit.Application == TransmissionSupport || benefit.Number == WindSmoothing;

    private static (int, int) Pair(Benefit first, Benefit second) => Pair(first.Application, second.Application);

    private static (int, int) Pair(int first, int second) => (Math.Min(first, second), Math.Max(first, second));

    private static HashSet<(int, int)> Pairs(int[] these, int[] those) =>
        [.. these.SelectMany(first => those.Select(second => Pair(first, second)))];
}

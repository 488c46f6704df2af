namespace StorageEval.Data.Series;

/// <summary>Some files stamp the end of a day 00:00 under that day's own date, which only the order of the rows shows.</summary>
internal static class ClosingMidnights
{
    private const int DaySeconds = 86_400;

    /// <summary>Turns each 00:00 into 24:00, if most of them carry on from the last two rows of their day.</summary>
    public static bool Move(List<WrittenStamp> stamps, NodeRows node)
    {
        var midnights = Enumerable
            .Range(0, node.Rows.Count)
            .Where(row => At(row) is { Seconds: 0, HasTime: true })
            .ToList();
        if (2 * midnights.Count(row => Closes(row, 1) || Closes(row, -1)) <= midnights.Count)
            return false;
        for (var index = 0; index < stamps.Count; index++)
            stamps[index] = stamps[index] is { Seconds: 0 } midnight
                ? midnight with
                {
                    Seconds = DaySeconds,
                }
                : stamps[index];
        return true;

        WrittenStamp? At(int row) => row >= 0 && row < node.Rows.Count ? stamps[node.Rows[row].Stamp] : null;

        bool Closes(int row, int direction) =>
            At(row - direction) is { Seconds: >= DaySeconds - 3600 and < DaySeconds } last
            && last with { Seconds = 0 } == At(row)
            && last with { Seconds = (2 * last.Seconds) - DaySeconds } == At(row - (2 * direction));
    }
}

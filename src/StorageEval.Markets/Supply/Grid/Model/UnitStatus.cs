namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>What is known of a generator's commitment in a step, before a window is solved.</summary>
internal enum UnitStatus
{
    Undecided,
    Off,
    On,
}

internal static class UnitStatuses
{
    public static UnitStatus Decided(bool isOn) => isOn ? UnitStatus.On : UnitStatus.Off;
}

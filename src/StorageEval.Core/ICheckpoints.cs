using StorageEval.Core.Records;

namespace StorageEval.Core;

/// <summary>
/// Lets a study go on where an earlier attempt stopped. The study runs from its start each time, asks for the saved
/// state just before its main loop, and offers its state at each boundary of that loop.
/// </summary>
internal interface ICheckpoints
{
    /// <summary>
    /// The state last saved, or null on a fresh start. Call it once. The rows that the earlier attempt added between
    /// this call and that state are put back in the result tables.
    /// </summary>
    Task<TState?> RestoreAsync<TState>()
        where TState : class, IStoredRecord;

    /// <summary>
    /// Marks a boundary. <paramref name="capture"/> is called only when a checkpoint is due, and gives all that the rest
    /// of the run depends on, as an <see cref="Records.IStoredRecord"/>. It has been copied when this returns.
    /// </summary>
    Task OfferAsync<TState>(Func<Task<TState>> capture)
        where TState : class, IStoredRecord;
}

/// <summary>For a calculation that starts afresh every time.</summary>
internal sealed class NoCheckpoints : ICheckpoints
{
    public static NoCheckpoints Instance { get; } = new();

    public Task<TState?> RestoreAsync<TState>()
        where TState : class, IStoredRecord => Task.FromResult<TState?>(null);

    public Task OfferAsync<TState>(Func<Task<TState>> capture)
        where TState : class, IStoredRecord => Task.CompletedTask;
}

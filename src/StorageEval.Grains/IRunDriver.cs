namespace StorageEval.Grains;

/// <summary>
/// Carries out the runs that were submitted to a cluster. All that it knows of a run is in the run store.
/// </summary>
internal interface IRunDriver
{
    /// <summary>Puts a run among those to be done, unless it is done already.</summary>
    Task QueueAsync(string id);

    /// <summary>Takes a queued run to its end. It stays queued if this is interrupted or storage fails.</summary>
    Task DriveAsync(string id, CancellationToken cancellation);

    /// <summary>Marks a run as cancelled. The silo that drives it stops when it sees that.</summary>
    Task CancelAsync(string id);
}

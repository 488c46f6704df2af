namespace StorageEval.Grains;

/// <summary>
/// A grain whose calls may cross the network and take any length of time, so that the <see cref="RollCall"/> must
/// notice one that is lost. An asset is not one, since only its shard calls it, on the same silo.
/// </summary>
internal interface IWatchedGrain : IGrainWithStringKey;

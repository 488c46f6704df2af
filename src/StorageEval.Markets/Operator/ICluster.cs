using StorageEval.Core;

namespace StorageEval.Markets.Operator;

/// <summary>The grains, as a run sees them.</summary>
internal interface ICluster : IWorkers
{
    /// <summary>An operator for a new market run, which shares nothing with any other.</summary>
    IOperatorActor NewOperator();
}

namespace StorageEval.Optimization.Decomposition;

/// <summary>
/// How far the blocks disagreed on their links in a round (primal), and how far the links moved (dual).
/// </summary>
internal readonly record struct RoundResiduals(double Primal, double Dual);

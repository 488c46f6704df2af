using StorageEval.Optimization.Dispatch;

namespace StorageEval.Optimization.Decomposition;

/// <summary>A value on which blocks must agree: a state carried between two blocks, or a monthly commitment.</summary>
/// <param name="Key">The quantity and its store.</param>
/// <param name="Scenario">A state's scenario; null for a commitment, which all scenarios share.</param>
/// <param name="When">The step that a state opens, or a commitment's month.</param>
/// <param name="Range">Its bounds and scale.</param>
internal sealed record Link(SeriesKey Key, int? Scenario, int When, SharedRange Range);

using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Dispatch;

/// <summary>The range of a value on which several models must agree.</summary>
/// <param name="Lower">Its lower bound.</param>
/// <param name="Upper">Its upper bound.</param>
/// <param name="Resting">Its value when the models are solved apart.</param>
/// <param name="Span">The size of a large change in it, for scaling.</param>
internal readonly record struct SharedRange(double Lower, double Upper, double Resting, double Span);

/// <summary>
/// A state at a model's start and end. Both are fixed at its resting value unless the model is joined to another.
/// </summary>
internal sealed record CarriedState(SeriesKey Key, Variable Opening, Variable Closing, SharedRange Range);

/// <summary>A decision for a whole month.</summary>
internal sealed record Commitment(SeriesKey Key, int Month, Variable Variable, SharedRange Range);

using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;

namespace StorageEval.Optimization.Planning;

/// <summary>A horizon in which the hard limits leave no plan.</summary>
internal sealed class NoPlanException(IReadOnlyList<StorageAsset> assets, StepRange steps)
    : RunFailedException(
        $"{DispatchModel.SubjectOf(assets)}: no plan from {steps.Date:uuuu-MM-dd} "
            + "stays within the limits and returns to initial_soc. "
            + "Check that self-discharge can be made up under the minimum powers and the connection's limits."
    );

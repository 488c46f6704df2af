using StorageEval.Core.Input;

namespace StorageEval.Studies.Common;

/// <summary>What a study reads its input with.</summary>
internal sealed class StudyInputs(StudySettings scenario, IInputFiles files, Findings findings)
{
    public StudySettings Scenario { get; } = scenario;

    public IInputFiles Files { get; } = files;

    public Findings Findings { get; } = findings;
}

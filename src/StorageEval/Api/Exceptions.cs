using StorageEval.Core.Input;

namespace StorageEval;

/// <summary>The scenario, one of its files or a result folder is wrong. The command ends with exit code 2 for this.</summary>
public sealed class InvalidInputException : Exception
{
    internal InvalidInputException(InputException refusal)
        : base(refusal.Message) => Problems = [.. refusal.Problems.Select(problem => problem.ToString())];

    /// <summary>Each problem found, with its file and place.</summary>
    public IReadOnlyList<string> Problems { get; }
}

/// <summary>A run could not give a right answer, as after a solver's time-out or an audit violation.</summary>
public sealed class SimulationFailedException : Exception
{
    internal SimulationFailedException(string message)
        : base(message) { }
}

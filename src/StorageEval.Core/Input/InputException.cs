namespace StorageEval.Core.Input;

/// <summary>One fault in the user's input. The message says what was found and what would be right.</summary>
internal sealed record InputProblem(Place Place, string Message)
{
    public override string ToString() => ControlCharacters.Escape($"{Place}: {Message}");
}

/// <summary>Bad input, which the command reports without a stack trace and with exit code 2.</summary>
internal sealed class InputException(IReadOnlyList<InputProblem> problems) : Exception(string.Join('\n', problems))
{
    public InputException(Place place, string message)
        : this([new InputProblem(place, message)]) { }

    public IReadOnlyList<InputProblem> Problems { get; } = problems;
}

namespace StorageEval.Core.Input;

/// <summary>Collects what is found while input is read, so that the user sees every problem at once.</summary>
internal sealed class Findings
{
    private const int MaxProblems = 100;

    private readonly List<InputProblem> _problems = [];
    private readonly List<string> _warnings = [];

    /// <summary>Counts repeats too, so that a caller can tell whether its own step found any.</summary>
    public int ProblemCount { get; private set; }

    public IReadOnlyList<InputProblem> Problems => _problems;

    /// <summary>What the user should know although the run can go on. These reach the results.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    public void Refuse(Place place, string message)
    {
        ProblemCount++;
        var problem = new InputProblem(place, message);
        if (!_problems.Contains(problem))
            _problems.Add(problem);
        if (_problems.Count >= MaxProblems)
            ThrowIfRefused();
    }

    public void Warn(string message)
    {
        if (!_warnings.Contains(message))
            _warnings.Add(message);
    }

    public void Add(Findings others)
    {
        others._warnings.ForEach(Warn);
        others._problems.ForEach(problem => Refuse(problem.Place, problem.Message));
    }

    /// <summary>Runs one step of reading; if it refuses its input, keeps the problems and returns null.</summary>
    public T? Attempt<T>(Func<T> read)
        where T : class?
    {
        try
        {
            return read();
        }
        catch (InputException refusal) when (_problems.Count < MaxProblems)
        {
            foreach (var problem in refusal.Problems)
                Refuse(problem.Place, problem.Message);
            return null;
        }
    }

    public void ThrowIfRefused()
    {
        if (_problems.Count > 0)
            throw new InputException([.. _problems]);
    }
}

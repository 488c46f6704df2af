using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Memory;
using StorageEval.Runs;

namespace StorageEval;

/// <summary>A scenario of any study, read and checked with all its files, and ready to run in this process.</summary>
public sealed class Simulation
{
    private readonly Func<Scenario> _read;
    private Scenario? _unused;

    private Simulation(Func<Scenario> read)
    {
        (_read, _unused) = (read, PublicCall.Make(read));
        (Description, Warnings) = (_unused.Description, _unused.Warnings);
    }

    /// <summary>One line on what will be run, such as the period and the number of assets.</summary>
    public string Description { get; }

    /// <summary>What should be known about the input, although it can be run. The results repeat these.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Reads a scenario file, in YAML or JSON.</summary>
    /// <param name="path">The scenario file. Its own paths start from its folder.</param>
    /// <param name="options">Changes to its keys, and the forecasts and strategies that it names.</param>
    /// <exception cref="InvalidInputException">The scenario or one of its files is wrong.</exception>
    public static Simulation Load(string path, SimulationOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        var (fullPath, overrides, code) = (Path.GetFullPath(path), options?.Overrides.ToArray() ?? [], options?.Code());
        return new Simulation(() => Scenario.Load(fullPath, overrides, code: code));
    }

    /// <summary>Reads a scenario that was built in code, as YAML or JSON text.</summary>
    /// <param name="text">What a scenario file would hold.</param>
    /// <param name="folder">What its paths start from; by default the current folder.</param>
    /// <param name="options">Changes to its keys, and the forecasts and strategies that it names.</param>
    /// <exception cref="InvalidInputException">The scenario or one of its files is wrong.</exception>
    public static Simulation Parse(string text, string? folder = null, SimulationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        var (fullFolder, overrides, code) = (
            Path.GetFullPath(folder ?? "."),
            options?.Overrides.ToArray() ?? [],
            options?.Code()
        );
        return new Simulation(() => Scenario.Parse(text, fullFolder, overrides, code));
    }

    /// <summary>
    /// Runs the study on all cores, and writes a result folder. Each run after the first reads the input afresh.
    /// </summary>
    /// <param name="folder">Gets the results only if the run succeeds.</param>
    /// <param name="overwrite">Whether earlier results there may be replaced.</param>
    /// <param name="progress">Takes the share done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the run, leaving earlier results as they were.</param>
    /// <exception cref="InvalidInputException">
    /// The folder may not be written, the run cannot fit in memory, or the input proves to be wrong.
    /// </exception>
    /// <exception cref="SimulationFailedException">
    /// A solver, the audit, a forecast, a strategy or a case of a sweep failed.
    /// </exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public Task<RunResults> RunAsync(
        string folder,
        bool overwrite = false,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        var options = new RunOptions(Path.GetFullPath(folder), overwrite)
        {
            Progress = progress ?? new Progress<double>(),
            NewPace = () => null,
        };
        return Task.Run(() => RunAsync(options, cancellationToken), cancellationToken);
    }

    private async Task<RunResults> RunAsync(RunOptions options, CancellationToken cancellation)
    {
        using var culture = new InvariantScope();
        try
        {
            var summary = await (Interlocked.Exchange(ref _unused, null) ?? _read()).RunAsync(options, cancellation);
            return summary.Failure is null
                ? RunResults.Open(options.OutFolder)
                : throw new SimulationFailedException(summary.Failure);
        }
        catch (Exception fault) when (MemoryWatch.IsOutOfMemory(fault))
        {
            throw new SimulationFailedException(MemoryWatch.Message);
        }
        catch (Exception fault) when (fault is InputException or RunFailedException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw fault is InputException refusal
                ? new InvalidInputException(refusal)
                : new SimulationFailedException(fault.Message);
        }
    }
}

using System.Collections.Concurrent;
using System.Diagnostics;

namespace StorageEval.Tests.Clusters.Processes;

/// <summary>A program running in the background, which is killed when disposed.</summary>
internal sealed class ChildProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(150);

    private readonly Process _process;
    private readonly ConcurrentQueue<string> _lines = new();

    public ChildProcess(string[] command, string folder, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (
            var inherited in start
                .Environment.Keys.Where(name =>
                    name.StartsWith("OTEL_", StringComparison.Ordinal)
                    || name.StartsWith("STORAGEEVAL_", StringComparison.Ordinal)
                )
                .ToList()
        )
            start.Environment.Remove(inherited);
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        _process = Process.Start(start)!;
        _process.OutputDataReceived += Keep;
        _process.ErrorDataReceived += Keep;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public static string Repository { get; } = Path.GetFullPath("../../../../..", AppContext.BaseDirectory);

    /// <summary>Both streams, as far as they have got.</summary>
    public string Output => string.Join('\n', _lines);

    public bool HasExited => _process.HasExited;

    public static string[] Command(params string[] arguments) =>
        [.. Built("src/StorageEval.Cli", "storageeval"), .. arguments];

    public static string[] Silo(params string[] arguments) => [.. Built("silo", "storageeval-silo"), .. arguments];

    public static async Task UntilAsync(Func<Task<bool>> condition, Func<string> describe)
    {
        var clock = Stopwatch.StartNew();
        while (!await condition())
        {
            if (clock.Elapsed > Patience)
                throw new TimeoutException($"Gave up waiting. {describe()}");
            await Task.Delay(100);
        }
    }

    /// <summary>Waits for something that the running program should bring about.</summary>
    public Task UntilAsync(Func<bool> condition) =>
        UntilAsync(
            () =>
                Task.FromResult(
                    condition()
                        || (
                            _process.HasExited
                                ? throw new InvalidOperationException($"It exited with {_process.ExitCode}:\n{Output}")
                                : false
                        )
                ),
            () => Output
        );

    public Task UntilPrintedAsync(string text) => UntilAsync(() => Output.Contains(text, StringComparison.Ordinal));

    /// <summary>Waits for the end, and gives all that was printed.</summary>
    public async Task<string> EndsAsync(int exitCode = 0, TimeSpan? patience = null)
    {
        await _process.WaitForExitAsync().WaitAsync(patience ?? Patience);
        return _process.ExitCode == exitCode
            ? Output
            : throw new InvalidOperationException($"Exit code {_process.ExitCode}, not {exitCode}:\n{Output}");
    }

    /// <summary>Asks it to stop, as a service manager or Ctrl-C would.</summary>
    public async Task<string> TerminateAsync(int exitCode = 0)
    {
        await SignalAsync("TERM");
        return await EndsAsync(exitCode);
    }

    /// <summary>Holds it still with its connections open, as a paused virtual machine is.</summary>
    public Task FreezeAsync() => SignalAsync("STOP");

    public Task WakeAsync() => SignalAsync("CONT");

    public async Task FreezeForAsync(TimeSpan length)
    {
        await FreezeAsync();
        await Task.Delay(length);
        await WakeAsync();
    }

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    // Each program is run from its own output folder, which has the same configuration and framework as this one.
    private static string[] Built(string project, string name)
    {
        var output = Path.GetRelativePath(
            Path.GetFullPath("../../..", AppContext.BaseDirectory),
            AppContext.BaseDirectory
        );
        return
        [
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            Path.Combine(Repository, project, output, $"{name}.dll"),
        ];
    }

    private async Task SignalAsync(string signal)
    {
        // The id of a process that has ended may be another's by now.
        if (HasExited)
            return;
        using var shell = Process.Start("sh", ["-c", $"kill -{signal} {_process.Id}"]);
        await shell.WaitForExitAsync();
    }

    private void Keep(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is not null)
            _lines.Enqueue(line.Data);
    }
}

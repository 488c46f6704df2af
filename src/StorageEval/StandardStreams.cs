using System.Text;
using StorageEval.Core.Input;
using StorageEval.Optimization.Programs;

namespace StorageEval;

/// <summary>Keeps what the command and the silo print plain, whatever a name, a path or a file holds.</summary>
internal static class StandardStreams
{
    private static TextWriter? _unguardedError;

    /// <summary>From here on, no control character but the line break is printed. Call it first.</summary>
    public static void Guard()
    {
        NativeOutput.DetachOnWindows();
        _unguardedError = Console.Error;
        Console.SetOut(new EscapingWriter(Console.Out));
        Console.SetError(new EscapingWriter(Console.Error));
    }

    /// <summary>Until the result is disposed, whoever writes to standard error must escape the text.</summary>
    public static IDisposable LetControlCodesThroughError()
    {
        var guarded = Console.Error;
        Console.SetError(_unguardedError ?? guarded);
        return new ErrorRestorer(guarded);
    }

    private sealed class ErrorRestorer(TextWriter guarded) : IDisposable
    {
        public void Dispose() => Console.SetError(guarded);
    }

    private sealed class EscapingWriter(TextWriter terminal) : TextWriter
    {
        public override Encoding Encoding => terminal.Encoding;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

        public override void Write(string? value)
        {
            var lines = (value ?? "").Split([Environment.NewLine, "\n"], StringSplitOptions.None);
            terminal.Write(string.Join(Environment.NewLine, lines.Select(ControlCharacters.Escape)));
        }

        public override void WriteLine(string? value) => Write(value + Environment.NewLine);

        public override void Flush() => terminal.Flush();
    }
}

using System.Runtime.InteropServices;

namespace StorageEval.Optimization.Programs;

/// <summary>
/// Discards what C code prints to standard output. HiGHS 1.12 prints a line of debugging in some searches, whatever its
/// options. .NET does not write through the C library's stream, so its own output is not touched.
/// </summary>
internal static unsafe partial class NativeOutput
{
    private const string WindowsCLibrary = "ucrtbase";

    private static readonly Lock Gate = new();

    private static int _silencers;
    private static nint _nullStream;
    private static nint _ownStream;

    /// <summary>The C library's variable <c>stdout</c>, which glibc and macOS let a program set; else null.</summary>
    private static readonly nint* StreamVariable = (nint*)Export(OperatingSystem.IsMacOS() ? "__stdoutp" : "stdout");

    /// <summary>On Linux and macOS, discards the output until the result and all others like it are disposed.</summary>
    public static IDisposable Silence()
    {
        lock (Gate)
        {
            if (_silencers++ == 0 && CanSwapStream())
            {
                _ownStream = *StreamVariable;
                *StreamVariable = _nullStream;
            }
        }

        return new Silencer();
    }

    /// <summary>
    /// Windows has no such variable. There the C library's output is pointed at nothing for good, and .NET gets a copy
    /// of the real handle, so this must come before the first use of the console.
    /// </summary>
    public static void DetachOnWindows()
    {
        const int OutputDescriptor = 1;
        const int OutputHandleNumber = -11;
        const int WriteOnly = 1;
        if (!OperatingSystem.IsWindows())
            return;
        var copy = Duplicate(OutputDescriptor);
        var nothing = Open("NUL", WriteOnly);
        if (copy >= 0 && nothing >= 0 && Redirect(nothing, OutputDescriptor) == 0)
            _ = SetStandardHandle(OutputHandleNumber, HandleOf(copy));
    }

    private static bool CanSwapStream()
    {
        if (StreamVariable is not null && _nullStream == 0)
        {
            var open = (delegate* unmanaged<byte*, byte*, nint>)Export("fopen");
            fixed (
                byte* path = "/dev/null\0"u8,
                    mode = "w\0"u8
            )
                _nullStream = open(path, mode);
        }

        return _nullStream != 0;
    }

    private static nint Export(string name) =>
        NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), name, out var address) ? address : 0;

    [LibraryImport(WindowsCLibrary, EntryPoint = "_dup")]
    private static partial int Duplicate(int descriptor);

    [LibraryImport(WindowsCLibrary, EntryPoint = "_dup2")]
    private static partial int Redirect(int target, int descriptor);

    [LibraryImport(WindowsCLibrary, EntryPoint = "_open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport(WindowsCLibrary, EntryPoint = "_get_osfhandle")]
    private static partial nint HandleOf(int descriptor);

    [LibraryImport("kernel32", EntryPoint = "SetStdHandle")]
    private static partial int SetStandardHandle(int number, nint handle);

    private sealed class Silencer : IDisposable
    {
        public void Dispose()
        {
            lock (Gate)
            {
                if (--_silencers == 0 && _nullStream != 0)
                    *StreamVariable = _ownStream;
            }
        }
    }
}

using System.Reflection;
using System.Runtime.InteropServices;

namespace StorageEval.Optimization.Programs;

/// <summary>
/// The few calls needed from the C interface of the HiGHS library that OR-Tools ships. Its integers have 32 bits.
/// </summary>
internal static partial class HighsApi
{
    public const int RowWise = 2;
    public const int Triangular = 1;
    public const int Minimise = 1;

    public const int Error = -1;

    private const string Library = "highs";

    static HighsApi() => NativeLibrary.SetDllImportResolver(typeof(HighsApi).Assembly, Resolve);

    private static string LibraryFile
    {
        get
        {
            if (OperatingSystem.IsWindows())
                return "highs.dll";
            return OperatingSystem.IsMacOS() ? "libhighs.1.dylib" : "libhighs.so.1";
        }
    }

    /// <summary>Loads HiGHS from its versioned file. Zero leaves any other library to the runtime.</summary>
    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? searchPath) =>
        name == Library ? NativeLibrary.Load(LibraryFile, assembly, searchPath) : 0;

    /// <summary>A solver that keeps no log and uses one thread. The caller must destroy it.</summary>
    public static nint NewSolver()
    {
        var highs = NativeSolvers.Load(Create);
        _ = SetFlag(highs, "output_flag", 0);
        _ = SetInteger(highs, "threads", 1);
        return highs;
    }

    /// <summary>Solves the model, and says how that ended.</summary>
    public static HighsStatus Solve(nint highs)
    {
        using var silence = NativeOutput.Silence();
        var hasFailed = Run(highs) == Error;
        var status = ModelStatus(highs);
        if (status == HighsStatus.MemoryLimit)
            throw new InsufficientMemoryException();

        // After a failure the model's status can still be that of the solve before.
        return hasFailed ? HighsStatus.SolveError : status;
    }

    [LibraryImport(Library, EntryPoint = "Highs_create")]
    private static partial nint Create();

    [LibraryImport(Library, EntryPoint = "Highs_destroy")]
    public static partial void Destroy(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_setBoolOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetFlag(nint highs, string option, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setIntOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetInteger(nint highs, string option, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setStringOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetText(nint highs, string option, string value);

    [LibraryImport(Library, EntryPoint = "Highs_passModel")]
    public static partial int PassModel(
        nint highs,
        int columns,
        int rows,
        int entries,
        int hessianEntries,
        int matrixFormat,
        int hessianFormat,
        int sense,
        double offset,
        double[] costs,
        double[] columnLower,
        double[] columnUpper,
        double[] rowLower,
        double[] rowUpper,
        int[] starts,
        int[] indices,
        double[] values,
        int[] hessianStarts,
        int[] hessianIndices,
        double[] hessianValues,
        int[]? integrality
    );

    [LibraryImport(Library, EntryPoint = "Highs_run")]
    private static partial int Run(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getModelStatus")]
    private static partial HighsStatus ModelStatus(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getSolution")]
    public static partial int GetSolution(
        nint highs,
        [Out] double[] values,
        [Out] double[]? reducedCosts,
        [Out] double[]? rowValues,
        [Out] double[] duals
    );
}

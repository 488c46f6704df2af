using System.Runtime.InteropServices;

namespace StorageEval.Optimization.Programs;

/// <summary>The calls that change a kept model, and those for whole numbers.</summary>
internal static partial class HighsApi
{
    public const int FeasibleSolution = 2;
    public const int DualSimplex = 1;
    public const int PrimalSimplex = 4;

    [LibraryImport(Library, EntryPoint = "Highs_setDoubleOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetNumber(nint highs, string option, double value);

    [LibraryImport(Library, EntryPoint = "Highs_getIntInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetInteger(nint highs, string info, out int value);

    [LibraryImport(Library, EntryPoint = "Highs_getDoubleInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetNumber(nint highs, string info, out double value);

    [LibraryImport(Library, EntryPoint = "Highs_addRows")]
    public static partial int AddRows(
        nint highs,
        int rows,
        double[] lower,
        double[] upper,
        int entries,
        int[] starts,
        int[] indices,
        double[] values
    );

    [LibraryImport(Library, EntryPoint = "Highs_addCols")]
    public static partial int AddColumns(
        nint highs,
        int columns,
        double[] costs,
        double[] lower,
        double[] upper,
        int entries,
        int[] starts,
        int[] indices,
        double[] values
    );

    [LibraryImport(Library, EntryPoint = "Highs_changeColBounds")]
    public static partial int SetBounds(nint highs, int column, double lower, double upper);

    [LibraryImport(Library, EntryPoint = "Highs_changeColCost")]
    public static partial int SetCost(nint highs, int column, double cost);

    [LibraryImport(Library, EntryPoint = "Highs_setSolution")]
    public static partial int SetStart(
        nint highs,
        double[] values,
        double[]? rowValues,
        double[]? reducedCosts,
        double[]? duals
    );

    [LibraryImport(Library, EntryPoint = "Highs_clearSolver")]
    public static partial int ForgetBasis(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_zeroAllClocks")]
    public static partial int ZeroClocks(nint highs);
}

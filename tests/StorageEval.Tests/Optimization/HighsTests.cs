using System.Runtime.InteropServices;
using System.Text;
using StorageEval.Core;
using StorageEval.Optimization.Programs;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Optimization;

/// <summary>These tests run alone, since one takes over the C library's standard output.</summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class NativeStandardOutput;

[Collection(typeof(NativeStandardOutput))]
public sealed class HighsTests
{
    private static readonly IntegerSearch Exact = new(Gap: 0, Target: double.NegativeInfinity);

    private delegate nint OpenStream(byte[] path, byte[] mode);

    private delegate int CloseStream(nint stream);

    private delegate int PrintLine(byte[] text);

    [Fact]
    public void A_search_that_repairs_its_solution_prints_nothing()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It listens through glibc.");

        // The large unit can make the last 0.001 MW while it is off within the tolerance, which HiGHS then repairs.
        using var program = new IncrementalProgram();
        var totalMw = AddUnit(program, 10, 1, 40) + AddUnit(program, 1e6, 9, 60) + AddUnit(program, 100, 3, 90);
        program.AddRow(10.001, totalMw, 10.001);

        var printed = PrintedByC(() =>
        {
            Assert.NotNull(program.SolveInteger(Exact, seconds: 60).Best);
            _ = Function<PrintLine>("puts")("The host's own line.\0"u8.ToArray());
        });

        Assert.Equal("The host's own line.\n", printed);
    }

    [Fact]
    public void A_solve_that_fails_is_not_taken_for_infeasible()
    {
        using var program = new IncrementalProgram();
        var unbounded = program.AddColumn(0, double.PositiveInfinity, cost: -1);
        program.AddAtMost(program.AddBinary(), unbounded);

        var failure = Assert.Throws<RunFailedException>(() => program.SolveInteger(Exact, seconds: 60));
        Assert.Contains("status Unbounded", failure.Message);
        Assert.Throws<RunFailedException>(() => program.SolveLinear(seconds: 60));
    }

    [Fact]
    public void A_model_without_a_whole_solution_is_infeasible()
    {
        using var program = new IncrementalProgram();
        program.AddRow(0.25, program.AddBinary(), 0.75);

        var result = program.SolveInteger(Exact, seconds: 60);

        Assert.Null(result.Best);
        Assert.False(result.TimedOut);
    }

    private static Linear AddUnit(IncrementalProgram program, double maxMw, double costPerMwh, double noLoadCost)
    {
        Linear outputMw = program.AddColumn(0, maxMw, costPerMwh);
        Linear isOn = program.AddBinary();
        program.AddCost(noLoadCost * isOn);
        program.AddAtMost(outputMw, maxMw * isOn);
        return outputMw;
    }

    private static string PrintedByC(Action action)
    {
        using var folder = new ScratchFolder();
        var path = Encoding.UTF8.GetBytes(folder.PathOf("printed") + '\0');
        var file = Function<OpenStream>("fopen")(path, "w\0"u8.ToArray());
        var variable = NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "stdout");
        var own = Marshal.ReadIntPtr(variable);
        Marshal.WriteIntPtr(variable, file);
        try
        {
            action();
        }
        finally
        {
            Marshal.WriteIntPtr(variable, own);
            _ = Function<CloseStream>("fclose")(file);
        }

        return folder.Read("printed");
    }

    private static T Function<T>(string name) =>
        Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), name));
}

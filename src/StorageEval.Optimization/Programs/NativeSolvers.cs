using System.Runtime.InteropServices;
using StorageEval.Core;

namespace StorageEval.Optimization.Programs;

/// <summary>Says what to do where the native libraries of OR-Tools and HiGHS cannot be loaded.</summary>
internal static class NativeSolvers
{
    /// <summary>Makes a call that may be the first into one of the libraries.</summary>
    public static T Load<T>(Func<T> firstCall)
    {
        try
        {
            return firstCall();
        }
        catch (Exception fault) when (fault.GetBaseException() is DllNotFoundException or BadImageFormatException)
        {
            var system = RuntimeInformation.RuntimeIdentifier;
            throw new RunFailedException(
                $"This scenario needs the native solvers (OR-Tools and HiGHS), which could not be loaded on {system}. "
                    + $"{Remedy(system)}\nThe system said: {fault.GetBaseException().Message.Trim()}"
            );
        }
    }

    /// <param name="system">A runtime identifier, such as <c>win-x64</c>.</param>
    public static string Remedy(string system) =>
        system.Split('-') switch
        {
            ["win", "x64"] => "Install the latest Microsoft Visual C++ Redistributable for x64, from "
                + "https://aka.ms/vs/17/release/vc_redist.x64.exe, and run again.",
            ["win", ..] => "On Windows they exist only for x64. Install the x64 .NET SDK, which Windows on ARM "
                + "emulates, and run StorageEval with that; or use Linux under WSL.",
            _ when UsesMusl(system) => "They need glibc, which Alpine and other musl systems lack. "
                + "Use Debian or Ubuntu, or the image mcr.microsoft.com/dotnet/sdk:10.0.",
            [.., "x64" or "arm64"] => "They come with StorageEval, so build or install it again on this machine. "
                + "On Linux they also need glibc and libstdc++.",
            _ => "They exist only for Linux and macOS on x64 and ARM64, and for Windows on x64. Use one of those.",
        };

    /// <summary>Alpine's own build of .NET names the distribution in place of the C library.</summary>
    private static bool UsesMusl(string system) =>
        system.Contains("musl", StringComparison.Ordinal) || system.StartsWith("alpine", StringComparison.Ordinal);
}

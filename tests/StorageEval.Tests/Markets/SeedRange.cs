using System.Globalization;

namespace StorageEval.Tests.Markets;

/// <summary>The seeds that <c>STORAGEEVAL_SEEDS</c> and <c>STORAGEEVAL_FIRST_SEED</c> ask for.</summary>
internal static class SeedRange
{
    public static IEnumerable<int> OrFirst(int count) =>
        Enumerable.Range(Setting("STORAGEEVAL_FIRST_SEED", 1), Setting("STORAGEEVAL_SEEDS", count));

    public static int Setting(string name, int otherwise) =>
        Environment.GetEnvironmentVariable(name) is { } text
            ? int.Parse(text, CultureInfo.InvariantCulture)
            : otherwise;
}

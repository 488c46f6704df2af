namespace StorageEval.Tests.Support;

/// <summary>Finds the repository, and the real data that lies outside it.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot();

    /// <summary>The path of a real data file. Skips the test where the data is absent.</summary>
    public static string RealData(string relativePath)
    {
        var named = Environment.GetEnvironmentVariable("STORAGEEVAL_DATA");
        if (string.IsNullOrEmpty(named))
            Assert.Skip("No real data; set STORAGEEVAL_DATA to its folder.");
        var folder = Path.GetFullPath(named, Root);
        SkipUnless(Directory.Exists(folder), $"STORAGEEVAL_DATA names {folder}, which does not exist.");
        return Path.Combine(folder, relativePath);
    }

    /// <summary>Skips a test that lacks something outside the SDK. Where everything is meant to be there, it fails instead.</summary>
    public static void SkipUnless(bool isPresent, string reason)
    {
        if (!isPresent && Environment.GetEnvironmentVariable("STORAGEEVAL_NO_SKIPS") == "1")
            Assert.Fail(reason);
        Assert.SkipUnless(isPresent, reason);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "StorageEval.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run from inside the repository.");
        return folder.FullName;
    }
}

namespace StorageEval.Tests.Support;

internal static class SameResults
{
    /// <summary>Both folders hold the same files, byte for byte. A workbook is a zip archive, which holds the time it was made.</summary>
    public static void In(string expectedFolder, string actualFolder)
    {
        Assert.Equal(Names(expectedFolder), Names(actualFolder));
        Assert.Contains(Names(expectedFolder), name => name == "summary.json");
        foreach (
            var name in Names(expectedFolder)
                .Where(name => Path.GetExtension(name) != ".xlsx")
                .OrderBy(name => name == "report.html")
        )
        {
            var (expected, actual) = (Path.Combine(expectedFolder, name), Path.Combine(actualFolder, name));
            if (File.ReadAllBytes(expected).AsSpan().SequenceEqual(File.ReadAllBytes(actual)))
                continue;
            var (first, second) = File.ReadLines(expected)
                .Zip(File.ReadLines(actual))
                .FirstOrDefault(lines => lines.First != lines.Second);
            Assert.Fail($"{name} differs:\n{first}\n{second}");
        }
    }

    private static string[] Names(string folder) =>
        [
            .. Directory
                .GetFileSystemEntries(folder)
                .Select(path => Path.GetFileName(path))
                .Order(StringComparer.Ordinal),
        ];
}

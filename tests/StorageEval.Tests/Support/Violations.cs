namespace StorageEval.Tests.Support;

internal static class Violations
{
    /// <summary>Fails the test unless one of an audit's messages holds these words.</summary>
    public static void AssertOneSays(string words, IEnumerable<string> violations) =>
        Assert.Contains(violations, violation => violation.Contains(words, StringComparison.Ordinal));
}

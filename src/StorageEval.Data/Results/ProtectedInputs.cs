using System.IO.Enumeration;

namespace StorageEval.Data.Results;

/// <summary>The files that a run reads, which its results must never replace.</summary>
/// <param name="pathsOrGlobs">Absolute paths, which may hold wildcards.</param>
internal sealed class ProtectedInputs(IEnumerable<string> pathsOrGlobs)
{
    private const int MaxLinks = 40;

    private readonly string[] _patterns = [.. pathsOrGlobs.Distinct().Select(Comparable)];

    // Case is ignored everywhere, since a needless refusal costs less than a lost file.
    public bool Contains(string path) =>
        _patterns.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, Comparable(path), ignoreCase: true));

    private static string Comparable(string path) => FollowLinks(Path.GetFullPath(path), MaxLinks).Replace('\\', '/');

    private static string FollowLinks(string path, int linksLeft)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
            return path;
        var folder = FollowLinks(parent, linksLeft);
        var entry = Path.Combine(folder, Path.GetFileName(path));
        return linksLeft > 0 && Path.Exists(entry) && new FileInfo(entry).LinkTarget is { } target
            ? FollowLinks(Path.GetFullPath(target, folder), linksLeft - 1)
            : entry;
    }
}

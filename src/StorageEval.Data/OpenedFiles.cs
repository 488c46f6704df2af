using System.Collections.Concurrent;
using System.Security.Cryptography;
using StorageEval.Data.Results;

namespace StorageEval.Data;

/// <summary>Learns which files the readers open while it lives, including those that a glob, a folder or another file leads to.</summary>
internal sealed class OpenedFiles : IDisposable
{
    private static readonly AsyncLocal<OpenedFiles?> Current = new();

    private readonly ConcurrentDictionary<string, bool> _paths = [];

    public OpenedFiles() => Current.Value = this;

    public static void Note(string path) => Current.Value?._paths.TryAdd(Path.GetFullPath(path), true);

    public InputHash[] Hashes()
    {
        string[] paths = [.. _paths.Keys.Order(StringComparer.Ordinal)];
        var root = paths.Length == 0 ? null : Path.GetDirectoryName(paths[0]);
        while (
            root is not null
            && !paths.All(path =>
                path.StartsWith(
                    Path.TrimEndingDirectorySeparator(root) + Path.DirectorySeparatorChar,
                    StringComparison.Ordinal
                )
            )
        )
            root = Path.GetDirectoryName(root);
        return Array.ConvertAll(paths, path => new InputHash(
            (root is null ? path : Path.GetRelativePath(root, path)).Replace(Path.DirectorySeparatorChar, '/'),
            Hash(path)
        ));
    }

    public void Dispose() => Current.Value = null;

    private static string Hash(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
        return Convert.ToHexStringLower(SHA256.HashData(file));
    }
}

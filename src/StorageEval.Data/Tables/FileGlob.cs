using StorageEval.Core.Input;
using StorageEval.Core.Settings;

namespace StorageEval.Data.Tables;

/// <summary>Finds the files that a path names; <c>*</c> and <c>?</c> may stand in file and folder names.</summary>
internal static class FileGlob
{
    private const int MaxFiles = 50_000;

    public static IReadOnlyList<string> Expand(InputPath path)
    {
        if (Path.Exists(path.FullPath))
            return [path.FullPath];
        var files = Matches(path.FullPath).Where(File.Exists).Take(MaxFiles + 1).Order(StringComparer.Ordinal).ToList();
        return files.Count switch
        {
            0 => throw new InputException(
                path.Place,
                IsPattern(path.FullPath)
                    ? $"no file matches {path.FullPath}."
                    : $"the file {path.FullPath} does not exist."
            ),
            > MaxFiles => throw new InputException(
                path.Place,
                $"over {MaxFiles:N0} files match {path.FullPath}, which is the limit."
            ),
            _ => files,
        };
    }

    private static bool IsPattern(string path) => path.AsSpan().ContainsAny('*', '?');

    private static IEnumerable<string> Matches(string path) =>
        !IsPattern(path)
            ? [path]
            : Matches(Path.GetDirectoryName(path)!)
                .Where(Directory.Exists)
                .SelectMany(folder =>
                    Directory.EnumerateFileSystemEntries(folder, Path.GetFileName(path), new EnumerationOptions())
                );
}

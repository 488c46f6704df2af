namespace StorageEval.Data.Runs;

/// <summary>Blobs as files under a local folder.</summary>
internal sealed class FolderBlobs(string root) : IBlobs
{
    private const string Unfinished = ".tmp";

    private static readonly EnumerationOptions WithoutLinks = new()
    {
        RecurseSubdirectories = true,
        AttributesToSkip = FileAttributes.ReparsePoint,
        IgnoreInaccessible = false,
    };

    public async Task WriteAsync(string name, byte[] bytes, CancellationToken cancellation)
    {
        var path = PathOf(name);
        var draft = $"{path}.{Guid.NewGuid():N}{Unfinished}";
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        try
        {
            using (var file = File.OpenHandle(draft, FileMode.CreateNew, FileAccess.Write))
            {
                await RandomAccess.WriteAsync(file, bytes, 0, cancellation);
                RandomAccess.FlushToDisk(file);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    public async Task<byte[]?> ReadAsync(string name, CancellationToken cancellation) =>
        File.Exists(PathOf(name)) ? await File.ReadAllBytesAsync(PathOf(name), cancellation) : null;

    public Task<List<string>> ListAsync(string folder, CancellationToken cancellation)
    {
        var path = PathOf(folder);
        var files = Directory.Exists(path) ? Directory.EnumerateFiles(path, "*", WithoutLinks) : [];
        return Task.FromResult(
            files
                .Where(file => Path.GetExtension(file) != Unfinished)
                .Select(file => Path.GetRelativePath(root, file).Replace('\\', '/'))
                .ToList()
        );
    }

    public Task DeleteAsync(string name, CancellationToken cancellation)
    {
        File.Delete(PathOf(name));
        return Task.CompletedTask;
    }

    /// <summary>Refuses links, by which a store that came from elsewhere could reach the user's own files.</summary>
    private string PathOf(string name)
    {
        var path = root;
        foreach (var part in name.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            path = Path.Combine(path, part);
            if (new FileInfo(path).LinkTarget is not null)
                throw new DamagedDataException(name, "is reached through a link");
        }

        return path;
    }
}

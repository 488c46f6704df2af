namespace StorageEval.Data.Runs;

/// <summary>Blobs as files under a local folder.</summary>
internal sealed class FolderBlobs(string root) : IBlobs
{
    private const string Unfinished = ".tmp";

    public async Task WriteAsync(string name, byte[] bytes, CancellationToken cancellation)
    {
        var path = Path.Combine(root, name);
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
        File.Exists(Path.Combine(root, name))
            ? await File.ReadAllBytesAsync(Path.Combine(root, name), cancellation)
            : null;

    public Task<List<string>> ListAsync(string folder, CancellationToken cancellation)
    {
        var path = Path.Combine(root, folder);
        var files = Directory.Exists(path) ? Directory.EnumerateFiles(path, "*", SearchOption.AllDirectories) : [];
        return Task.FromResult(
            files
                .Where(file => Path.GetExtension(file) != Unfinished)
                .Select(file => Path.GetRelativePath(root, file).Replace('\\', '/'))
                .ToList()
        );
    }

    public Task DeleteAsync(string name, CancellationToken cancellation)
    {
        File.Delete(Path.Combine(root, name));
        return Task.CompletedTask;
    }
}

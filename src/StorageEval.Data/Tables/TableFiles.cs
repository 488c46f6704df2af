using System.IO.Compression;

namespace StorageEval.Data.Tables;

/// <summary>Opens the tables in a file, telling its container by content.</summary>
internal static class TableFiles
{
    private const long MaxBytes = 2L << 30;

    public static IEnumerable<Table> Open(string path)
    {
        bool isGzip;
        using (var file = LimitedStream.OpenFile(path, MaxBytes))
            isGzip = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
        yield return DelimitedText.Read(() => isGzip ? new LimitedStream(new GZipStream(File.OpenRead(path), CompressionMode.Decompress), path, MaxBytes) : File.OpenRead(path), path);
    }
}

using StorageEval.Core.Input;

namespace StorageEval.Data.Tables;

/// <summary>Refuses a file that unpacks past the limit or turns out to be damaged, while it is read.</summary>
internal sealed class LimitedStream(Stream inner, string name, long maxBytes) : ForwardStream(inner)
{
    private long _bytes;

    public static FileStream OpenFile(string path, long maxBytes)
    {
        var place = new Place(path);
        if (!File.Exists(path))
            throw new InputException(
                place,
                Directory.Exists(path) ? "this is a folder; name a file." : "the file does not exist."
            );
        OpenedFiles.Note(path);
        try
        {
            // Devices and pipes have no length either, and opening one could wait for ever.
            var length = (
                (FileInfo?)File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)
            ).Length;
            return length == 0 ? throw new InputException(place, "the file is empty.")
                : length > maxBytes
                    ? throw new InputException(
                        place,
                        $"the file has {length >> 20:N0} MB; the limit is {maxBytes >> 20:N0} MB."
                    )
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException(place, $"the file cannot be read: {fault.Message}");
        }
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        try
        {
            var read = Inner.Read(buffer, offset, count);
            _bytes += read;
            return _bytes <= maxBytes
                ? read
                : throw new InputException(
                    new Place(name),
                    $"the file unpacks to over {maxBytes >> 20:N0} MB, which is the limit."
                );
        }
        catch (Exception fault) when (fault is IOException or InvalidDataException)
        {
            throw new InputException(new Place(name), $"the file is damaged or cut short: {fault.Message}");
        }
    }
}

using System.Text;

namespace StorageEval.Data.Results;

/// <summary>Replaces a file so that a kill or a full disk leaves the old text or the new, and never a part.</summary>
internal static class WholeFile
{
    public static void Write(string path, string text)
    {
        var draft = DraftOf(path);
        try
        {
            using (var file = File.OpenHandle(draft, FileMode.Create, FileAccess.Write))
            {
                RandomAccess.Write(file, Encoding.UTF8.GetBytes(text), fileOffset: 0);
                RandomAccess.FlushToDisk(file);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>Always the same name, so that the next write clears what a kill left.</summary>
    private static string DraftOf(string path) => path + ".storageeval-draft";
}

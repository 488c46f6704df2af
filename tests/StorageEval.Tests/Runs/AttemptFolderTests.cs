using StorageEval.Data.Runs;

namespace StorageEval.Tests.Runs;

public sealed class AttemptFolderTests
{
    [Fact]
    public void Only_a_folder_whose_lock_was_held_and_is_free_again_is_cleared()
    {
        using var living = new AttemptFolder();
        var starting = FolderWithFreeLock(lockContent: []);
        var abandoned = FolderWithFreeLock(lockContent: [0]);

        AttemptFolder.ClearAbandoned();

        Assert.True(Directory.Exists(living.FullPath));
        Assert.True(Directory.Exists(starting));
        Assert.False(Directory.Exists(abandoned));
        Directory.Delete(starting, recursive: true);
    }

    private static string FolderWithFreeLock(byte[] lockContent)
    {
        var folder = Directory.CreateTempSubdirectory("storageeval-attempt-");
        File.WriteAllText(Path.Combine(folder.CreateSubdirectory("files").FullName, "prices.csv"), "price\n");
        File.WriteAllBytes(Path.Combine(folder.FullName, "in-use.lock"), lockContent);
        return folder.FullName;
    }
}

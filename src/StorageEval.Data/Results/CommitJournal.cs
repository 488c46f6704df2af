using System.Text.Json;

namespace StorageEval.Data.Results;

/// <summary>How far a <see cref="ResultCommit"/> has got.</summary>
internal enum CommitStage
{
    /// <summary>The new results are whole in the partial folder, and the earlier ones are being set aside.</summary>
    SettingAside,

    /// <summary>The earlier results are whole where they were set aside, and the new ones are moving up.</summary>
    MovingUp,

    /// <summary>The new results are whole in the result folder.</summary>
    Done,
}

/// <summary>What a later command needs to finish a commit that was stopped.</summary>
/// <param name="Origin">Stands for all that the new results depend on.</param>
/// <param name="NewFiles">The names of the new results.</param>
/// <param name="EarlierFiles">The names of the results that they replace.</param>
/// <param name="Stage">How far it has got.</param>
internal sealed record CommitJournal(string Origin, string[] NewFiles, string[] EarlierFiles, CommitStage Stage)
{
    public const string Name = "commit.json";

    public static string PathIn(string resultFolder) => Path.Combine(resultFolder, PartialFolder.Name, Name);

    /// <summary>Null if there is none, or the file is not one that a run wrote.</summary>
    public static CommitJournal? Read(string resultFolder)
    {
        var path = PathIn(resultFolder);
        if (!File.Exists(path))
            return null;
        try
        {
            var journal = JsonSerializer.Deserialize<CommitJournal>(File.ReadAllText(path), RunSummary.Options);
            var staysInFolder = journal is not null && journal.NewFiles.Concat(journal.EarlierFiles).All(IsFileName);
            return staysInFolder ? journal : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public void Write(string resultFolder) =>
        WholeFile.Write(PathIn(resultFolder), JsonSerializer.Serialize(this, RunSummary.Options));

    private static bool IsFileName(string name) => !string.IsNullOrEmpty(name) && Path.GetFileName(name) == name;
}

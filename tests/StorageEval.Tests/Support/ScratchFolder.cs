using System.Text;

namespace StorageEval.Tests.Support;

/// <summary>A temporary folder, which is deleted when disposed.</summary>
internal class ScratchFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("storageeval-").FullName;

    public string PathOf(string name) => Path.Combine(Root, name);

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    /// <summary>Gives the file's path.</summary>
    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    /// <summary>Writes a scenario and the files beside it, and gives its path.</summary>
    public string WriteScenario(string yaml, params (string Name, string Text)[] files)
    {
        Array.ForEach(files, file => Write(file.Name, file.Text));
        return Write("scenario.yaml", yaml);
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}

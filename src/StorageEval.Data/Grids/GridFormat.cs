using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Grids;

/// <summary>Reads a grid, telling its format by content.</summary>
internal sealed class GridFormat : IFileFormat<GridFile>, IFileFormat<GridActuals>
{
    private const long MaxBytes = 100 << 20;

    GridActuals IFileFormat<GridActuals>.Read(InputPath path, Findings findings) =>
        RtsFolder.ReadActuals(path.FullPath, findings);

    public GridFile Read(InputPath path, Findings findings)
    {
        var name = path.FullPath;
        if (Directory.Exists(name))
            return RtsFolder.Read(name, findings);
        if (!File.Exists(name))
            throw new InputException(path.Place, $"there is no file or folder {name}.");

        using var reader = TextFile.Open(() => LimitedStream.OpenFile(name, MaxBytes), name);
        var text = reader.ReadToEnd();
        return text.AsSpan().TrimStart() is ['{', ..] ? PglibCase.Read(text, name, findings)
            : text.Contains("mpc.", StringComparison.Ordinal)
                ? MatpowerCase.Read(new MatpowerText(text, name), findings)
            : throw new InputException(
                new Place(name),
                "this is neither a MATPOWER case of version 2 nor a PGLib-UC file. For the RTS-GMLC layout, name the folder; "
                    + "for a table of generators, write 'grid: {generators: FILE, load_mw: SERIES}'."
            );
    }
}

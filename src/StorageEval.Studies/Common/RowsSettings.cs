using StorageEval.Core.Input;
using StorageEval.Core.Settings;

namespace StorageEval.Studies.Common;

/// <summary>Entries written in place, or the path of a table with the same keys as columns.</summary>
internal class RowsSettings<TRow> : Section
    where TRow : Section
{
    [Shorthand]
    public List<TRow>? List { get; set; }

    [Shorthand]
    public InputPath? File { get; set; }

    /// <summary>The entries that have no problem.</summary>
    internal List<TRow> Read(StudyInputs inputs) =>
        List
        ?? inputs.Findings.Attempt(() =>
        {
            var binder = new SettingsBinder(Path.GetDirectoryName(File!.FullPath)!, inputs.Findings);
            return inputs.Files.ReadRows(File).Select(binder.Bind<TRow>).OfType<TRow>().ToList();
        })
        ?? [];

    internal override void Complete(Findings findings)
    {
        if ((List is null) == (File is null))
            findings.Refuse(Place, "give either a list or the path of a table.");
    }
}

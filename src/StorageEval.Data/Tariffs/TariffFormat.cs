using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Tariffs;
using StorageEval.Data.Scenarios;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Tariffs;

/// <summary>Reads a tariff file: a URDB record, or the short form.</summary>
internal sealed class TariffFormat : IFileFormat<Tariff>
{
    private const long MaxBytes = 8 << 20;

    public Tariff Read(InputPath path, Findings findings)
    {
        using var reader = TextFile.Open(() => LimitedStream.OpenFile(path.FullPath, MaxBytes), path.FullPath);
        var map = OnlyRecord(YamlNodes.Parse(reader.ReadToEnd(), new Place(path.FullPath, 1)));
        return UrdbRecord.Resembles(map) ? new UrdbReader(new UrdbRecord(map), findings).Read() : ShortForm(map, path);
    }

    /// <summary>The database's answers wrap their records in <c>items</c>.</summary>
    private static MapNode OnlyRecord(SettingNode node) =>
        ((node as MapNode)?["items"] ?? node) switch
        {
            MapNode map => map,
            ListNode { Items: [MapNode only] } => only,
            ListNode list => throw new InputException(
                list.Place,
                $"found a list of {list.Items.Count} items; a tariff file holds one record. Download one by its label."
            ),
            var other => throw new InputException(
                other.Place,
                "this is not a tariff; expected a URDB record in JSON, or keys such as 'energy' and 'demand'."
            ),
        };

    private static Tariff ShortForm(MapNode map, InputPath path)
    {
        var findings = new Findings();
        var settings = new SettingsBinder(Path.GetDirectoryName(path.FullPath)!, findings).Bind<TariffSettings>(map);
        findings.ThrowIfRefused();
        return settings!.File is null
            ? settings.AddTo(new Tariff())
            : throw new InputException(
                settings.File.Place,
                "a tariff file cannot name another; add terms to a file in the scenario."
            );
    }
}

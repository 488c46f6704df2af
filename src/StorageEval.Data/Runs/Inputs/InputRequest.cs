using NodaTime;
using StorageEval.Core.Records;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Data.Records;
using StorageEval.Data.Records.Version1;

namespace StorageEval.Data.Runs;

/// <summary>
/// What a study asks of the user's files. In its hash a path is known by where the scenario gives it, since its full
/// form differs between operating systems.
/// </summary>
internal record InputRequest(InputKind Kind, IReadOnlyList<InputPath> Paths)
{
    public string Hash()
    {
        var places = Paths.Select(path => path.Place);
        return TreeBytes.Hash(
            StoredNode.From(
                new
                {
                    Kind = Kind.Format.Name,
                    Places = places,
                    Options = Options(),
                }
            )
        );
    }

    /// <summary>The hash under which a run submitted by 0.1.0 or 0.2.0 recorded the answer.</summary>
    public virtual string Version1Hash() => Version1Hash("file-request", StoredNode.From(0));

    protected virtual StoredNode Options() => default;

    protected string Version1Hash(string record, StoredNode options)
    {
        var places = Paths.Select(path => path.Place);
        var request = StoredNode.From(
            new
            {
                Type = Kind.Version1Type,
                Places = places,
                Options = options,
            }
        );
        return Version1Writer.HashOf(Version1Writer.Write(record, request));
    }
}

/// <summary>A request for series, whose answer depends on their keys too.</summary>
internal sealed record SeriesRequest(InputKind Kind, SeriesSettings Series, Quantity Quantity, DateTimeZone? Zone)
    : InputRequest(Kind, Series.File!)
{
    public override string Version1Hash() =>
        Version1Hash("series-request", OptionsWith(KeysButFile().Select(Version1Writer.TreeOf)));

    protected override StoredNode Options() =>
        OptionsWith(
            KeysButFile().Select(entry => StoredNode.From(new { entry.Key, Value = SavedSetting.Of(entry.Value) }))
        );

    private StoredNode OptionsWith(IEnumerable<StoredNode> keys) =>
        StoredNode.From(
            new
            {
                Keys = keys,
                Quantity,
                Zone,
            }
        );

    private IEnumerable<KeyValuePair<string, SettingNode>> KeysButFile()
    {
        var entries = (SettingsWriter.Write(Series) as MapNode)?.Entries ?? [];
        return entries.Where(entry => entry.Key != SettingKey.NameOf(nameof(Series.File)));
    }
}

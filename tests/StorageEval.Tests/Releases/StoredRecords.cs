using System.Reflection;
using StorageEval.Core.Records;
using StorageEval.Data.Runs;

namespace StorageEval.Tests.Releases;

/// <summary>Every record that this build stores, and the list of what each version of each has held.</summary>
internal static class StoredRecords
{
    public const string FileName = "records.txt";

    public static Type[] ProductTypes { get; } =
    [
        .. "Core Optimization Markets Studies Data Grains Library"
            .Split(' ')
            .SelectMany(project => Assembly.Load($"StorageEval.{project}").GetTypes()),
    ];

    public static IEnumerable<(RecordFormat Format, Type Type)> All()
    {
        var marked = ProductTypes.Where(type => type.GetInterfaces().Contains(typeof(IStoredRecord)));
        return marked
            .Select(type => ((RecordFormat)type.GetProperty(nameof(IStoredRecord.StoredAs))!.GetValue(null)!, type))
            .Concat(InputKind.All.Select(kind => (kind.Format, kind.Record)));
    }

    /// <summary>A line for each member of each record, after the record's name and version.</summary>
    public static IEnumerable<string> Lines() =>
        All()
            .OrderBy(record => record.Format.Name, StringComparer.Ordinal)
            .SelectMany(record => LinesOf(record.Format, record.Type));

    public static IEnumerable<string> LinesOf(RecordFormat format, Type type) =>
        RecordShape.Of(type).Select(member => $"{format.Name} {format.Version} {member}");

    public static string[] Listed() => File.ReadAllLines(Path.Combine(ReleaseArchive.Folder, FileName));
}

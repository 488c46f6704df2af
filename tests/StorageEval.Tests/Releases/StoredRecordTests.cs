using System.Globalization;
using System.Reflection;
using StorageEval.Core;
using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;

namespace StorageEval.Tests.Releases;

/// <summary>Holds what is stored to the members that <c>records.txt</c> lists for each version.</summary>
public sealed class StoredRecordTests
{
    // Work that must be disposed keeps a model warm on one worker, and its results are not saved.
    private static List<Type> SavedWorks =>
        [
            .. StoredRecords.ProductTypes.Where(type =>
                WorkOf(type) is not null && !type.IsAssignableTo(typeof(IDisposable))
            ),
        ];

    [Fact]
    public void A_record_changes_its_members_only_with_a_new_version()
    {
        var listed = StoredRecords.Listed();

        Assert.All(StoredRecords.All(), record =>
        {
            var heading = $"{record.Format.Name} {record.Format.Version} ";
            var then = listed.Where(line => line.StartsWith(heading, StringComparison.Ordinal)).ToList();
            var now = StoredRecords.LinesOf(record.Format, record.Type).ToList();
            var advice =
                then.Count == 0
                    ? $"Add these lines to {StoredRecords.FileName}:"
                    : "These members have changed. Raise the version and add a migration, or if no release has had "
                        + $"this version, correct {StoredRecords.FileName}:";
            var changed = then.Except(now).Select(line => $"was {line}").Concat(now.Except(then)).ToList();
            Assert.True(changed.Count == 0, string.Join('\n', changed.Prepend(advice)));
        });
    }

    [Fact]
    public void Every_version_that_was_ever_stored_has_its_migration()
    {
        var formats = StoredRecords.All().ToDictionary(record => record.Format.Name, record => record.Format);
        var versions = StoredRecords.Listed().Select(line => line.Split(' ')).ToList();

        Assert.NotEmpty(versions);
        Assert.All(versions, words =>
        {
            var format = formats[words[0]];
            Assert.InRange(int.Parse(words[1], CultureInfo.InvariantCulture), format.OldestVersion, format.Version);
        });
    }

    [Fact]
    public void The_result_of_every_work_that_is_saved_is_plain_data()
    {
        Assert.NotEmpty(SavedWorks);
        Assert.All(SavedWorks, work => Assert.NotEmpty(RecordShape.Of(WorkOf(work)!.GenericTypeArguments[1])));
    }

    [Fact]
    public void Every_work_and_service_has_a_stored_name_of_its_own()
    {
        var services = StoredRecords.ProductTypes.Where(type => type.GetInterfaces().Contains(typeof(IServiceInput)));
        var types = SavedWorks.Concat(services).ToList();

        Assert.All(types, type => Assert.True(type.IsDefined(typeof(StoredNameAttribute)), $"{type} has none."));
        Assert.Distinct(types.Select(type => type.GetCustomAttribute<StoredNameAttribute>()!.Name));
    }

    private static Type? WorkOf(Type type) =>
        type.GetInterfaces()
            .FirstOrDefault(face => face.IsGenericType && face.GetGenericTypeDefinition() == typeof(IWork<,>));
}

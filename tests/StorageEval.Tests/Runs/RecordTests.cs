using System.Text;
using NodaTime;
using StorageEval.Clusters;
using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Core.Records;
using StorageEval.Data.Records;
using StorageEval.Data.Records.Version1;
using StorageEval.Data.Runs;
using StorageEval.Tests.Cli;

namespace StorageEval.Tests.Runs;

public sealed class RecordTests : IDisposable
{
    private readonly Workspace _workspace = new();

    private RunStore Store => new(new FolderBlobs(_workspace.Root));

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void Numbers_keep_every_bit()
    {
        var markedNan = BitConverter.Int64BitsToDouble(0x7FF8_0000_0000_1234);
        double[] numbers = [0.1 + 0.2, -0.0, markedNan, double.Epsilon, double.NegativeInfinity];
        var bits = numbers.Select(BitConverter.DoubleToInt64Bits);

        var (array, list, singles) = Copy((numbers, numbers.ToList(), numbers.Cast<double?>().ToArray()));

        Assert.Equal(bits, array.Select(BitConverter.DoubleToInt64Bits));
        Assert.Equal(bits, list.Select(BitConverter.DoubleToInt64Bits));
        Assert.Equal(bits, singles.Select(number => BitConverter.DoubleToInt64Bits(number!.Value)));
    }

    [Fact]
    public void Times_choices_and_the_order_of_a_dictionary_come_back()
    {
        var times = (
            Instant.FromUtc(1969, 11, 3, 5, 30).PlusNanoseconds(1),
            Duration.FromMinutes(-5),
            (LocalDate?)new LocalDate(2024, 2, 29),
            new LocalDateTime(2024, 11, 3, 1, 30),
            DateTimeZoneProviders.Tzdb["America/New_York"],
            RunState.Failed,
            long.MinValue
        );

        Assert.Equal(times, Copy(times));
        Assert.Equal(["z", "a"], Copy(new Dictionary<string, int> { ["z"] = 1, ["a"] = 2 }).Keys);
    }

    [Fact]
    public void The_bytes_name_members_and_no_type()
    {
        var text = Encoding.ASCII.GetString(RecordBytes.Write(new Cell2(1500)));

        Assert.Contains("PowerKw", text);
        Assert.DoesNotContain(nameof(Cell2), text);
    }

    [Fact]
    public void Each_older_version_takes_the_steps_that_it_lacks_in_order()
    {
        Assert.Equal(new Cell4(1.5, 6), RecordBytes.Read<Cell4>(RecordBytes.Write(new Cell2(1500))));
        Assert.Equal(new Cell4(2, 8), RecordBytes.Read<Cell4>(RecordBytes.Write(new Cell3(2))));
        Assert.Equal(new Cell4(2, 3), RecordBytes.Read<Cell4>(RecordBytes.Write(new Cell4(2, 3))));
    }

    [Fact]
    public void A_missing_or_unknown_member_is_an_error_and_never_a_zero()
    {
        var tree = StoredNode.From(new Cell4(2, 3));

        Assert.Throws<InvalidDataException>(() => tree.Without("EnergyMwh").To<Cell4>());
        Assert.Throws<InvalidDataException>(() => tree.Renamed("EnergyMwh", "EnergyKwh").To<Cell4>());
        Assert.Throws<InvalidDataException>(() => tree.With("Age", 1).To<Cell4>());
        Assert.Throws<InvalidDataException>(() => tree.With("EnergyMwh", null).To<Cell4>());
    }

    [Fact]
    public void What_would_not_come_back_as_it_was_is_refused()
    {
        Assert.Throws<NotSupportedException>(() => StoredNode.From(new Scale(2)));
        Assert.Throws<NotSupportedException>(() => StoredNode.From(new IStoredHere[] { new Doubling() }));
        Assert.Throws<NotSupportedException>(() =>
            StoredNode.From(new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase))
        );
    }

    [Fact]
    public async Task Data_from_a_newer_version_is_refused_as_such_and_not_as_damage()
    {
        await Store.SaveAsync("record", new Cell4(1, 4), Cancellation);
        _workspace.Write("entry", "StorageEval 3\nof any form");

        var record = await Assert.ThrowsAsync<InputException>(() => Store.LoadAsync<Cell3>("record", Cancellation));
        var entry = await Assert.ThrowsAsync<InputException>(() => Store.ReadAsync("entry", Cancellation));
        var status = Assert.Throws<DamagedDataException>(() => RunStatus.FromJson([.. "{\"format\": 2}"u8], "status"));

        Assert.Contains(
            "newer StorageEval, in version 4 of its format; this one reads up to version 3",
            record.Message
        );
        Assert.Contains("newer StorageEval, in version 3 of its format; this one reads up to version 2", entry.Message);
        Assert.Contains("newer StorageEval", status.Message);
    }

    [Fact]
    public async Task A_record_of_another_kind_is_damage()
    {
        await Store.SaveAsync("record", new Cell2(1), Cancellation);

        var fault = await Assert.ThrowsAsync<DamagedDataException>(() =>
            Store.LoadAsync<RunStatus>("record", Cancellation)
        );

        Assert.Contains("holds 'cell' in place of 'run-status'", fault.Message);
    }

    [Fact]
    public void A_hash_outlasts_a_new_member_that_is_null_and_nothing_else()
    {
        var tree = StoredNode.From(new { A = 1, B = 2 });
        var hash = TreeBytes.Hash(tree);

        Assert.Equal(hash, TreeBytes.Hash(tree.With("A", 1).With("Curve", null)));
        Assert.NotEqual(hash, TreeBytes.Hash(tree.With("Curve", Array.Empty<double>())));
        Assert.NotEqual(hash, TreeBytes.Hash(StoredNode.From(new { A = 2, B = 1 })));
    }

    [Fact]
    public void An_input_that_version_1_could_not_hold_has_no_hash_of_that_version()
    {
        var format = new RecordFormat("series", 3, RecordFormat.Unchanged, old => old.With("Unit", null));
        var grown = new InputKind(format, typeof(SeriesWithUnit), "");
        var series = new SeriesWithUnit(Instant.FromUtc(1960, 1, 1, 6, 0), Duration.FromHours(1), [1, 2], null);
        var packed = Version1Writer.Write("series", StoredNode.From(series).Without("Unit"));

        Assert.Equal(Version1Writer.HashOf(packed), OldHash(series));
        Assert.Null(OldHash(series with { Unit = "MW" }));

        string? OldHash(SeriesWithUnit one) => grown.Version1Hash(one, TreeBytes.Hash(grown.ToTree(one)));
    }

    [Fact]
    public void A_cases_key_outlasts_renamed_types_and_fields_and_tells_all_else_apart()
    {
        string[] keys =
        [
            new CaseKeys<int, int>(new Scale(2)).Of(1),
            new CaseKeys<int, int>(new Scale(2)).Of(2),
            new CaseKeys<int, int>(new Scale(3)).Of(1),
            new CaseKeys<int, int>(new Shift(2)).Of(1),
            new CaseKeys<int, double>(new Scale(2)).Of(1),
        ];

        Assert.Distinct(keys);
        Assert.Equal(keys[0], new CaseKeys<int, int>(new RenamedScale(2)).Of(1));
    }

    [Fact]
    public void Types_with_the_same_data_in_one_place_have_different_digests()
    {
        Assert.NotEqual(Digest(new Doubling()), Digest(new Halving()));

        static string Digest(IStoredHere part) => TreeBytes.Hash(new DataDigest().Of(new[] { part }, typeof(object)));
    }

    private static T Copy<T>(T value) => TreeBytes.Read(TreeBytes.Write(StoredNode.From(value))).To<T>();

    private interface IStoredHere;

    private sealed record Doubling : IStoredHere;

    private sealed record Halving : IStoredHere;

    private sealed record SeriesWithUnit(Instant Start, Duration Step, double[] Values, string? Unit);

    private sealed record Cell2(double PowerKw) : IStoredRecord
    {
        public static RecordFormat StoredAs { get; } = new("cell", 2);
    }

    private sealed record Cell3(double PowerMw) : IStoredRecord
    {
        public static RecordFormat StoredAs { get; } = new("cell", 3, InMegawatts);

        public static StoredNode InMegawatts(StoredNode old) =>
            StoredNode.From(new { PowerMw = old["PowerKw"].Number / 1000 });
    }

    private sealed record Cell4(double PowerMw, double EnergyMwh) : IStoredRecord
    {
        public static RecordFormat StoredAs { get; } =
            new("cell", 4, Cell3.InMegawatts, old => old.With("EnergyMwh", 4 * old["PowerMw"].Number));
    }

    [StoredName("scale")]
    private sealed class Scale(int factor) : IWork<int, int>, IWork<int, double>
    {
        public int Solve(int item, CancellationToken cancellation) => item * factor;

        double IWork<int, double>.Solve(int item, CancellationToken cancellation) => item * factor;
    }

    [StoredName("scale")]
    private sealed class RenamedScale(int multiplier) : IWork<int, int>
    {
        public int Solve(int item, CancellationToken cancellation) => item * multiplier;
    }

    [StoredName("shift")]
    private sealed class Shift(int factor) : IWork<int, int>
    {
        public int Solve(int item, CancellationToken cancellation) => item + factor;
    }
}

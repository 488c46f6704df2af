using System.Buffers;
using MessagePack;
using StorageEval.Core.Input;
using StorageEval.Core.Records;
using StorageEval.Data.Packing;
using StorageEval.Data.Records;
using StorageEval.Data.Records.Version1;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Runs;

/// <summary>A checksum shows that bytes are as they were written, and not that StorageEval wrote them.</summary>
public sealed class UntrustedDataTests : IDisposable
{
    // The numbers that objects of these types began with in version 1.
    private const int MapNodeCheck = 59549;
    private const int PlaceCheck = 11905;

    private readonly ScratchFolder _folder = new();

    private delegate void Writing(ref MessagePackWriter writer);

    private RunStore Store => new(new FolderBlobs(_folder.PathOf("store")));

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Endless_nesting_does_not_use_up_the_stack()
    {
        var listsInLists = Enumerable.Repeat((byte)(MessagePackCode.MinFixArray + 1), 1_000_000).ToArray();

        Assert.Contains("levels deep", Refusal(listsInLists, TreeBytes.Read));
    }

    [Fact]
    public void Lists_that_each_claim_all_the_bytes_do_not_use_up_the_memory()
    {
        var bytes = Bytes(
            (ref writer) =>
            {
                for (var level = 0; level < 200; level++)
                    writer.WriteArrayHeader(100_000);
                writer.WriteRaw(new byte[100_000]);
            }
        );

        var allocatedBefore = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains("cannot be read", Refusal(bytes, TreeBytes.Read));

        // Room for all the lists would be 160 MB.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocatedBefore, 0, 10_000_000);
    }

    [Fact]
    public void An_old_object_cannot_contain_itself()
    {
        var bytes = Bytes(
            (ref writer) =>
            {
                writer.WriteArrayHeader(1);
                WriteOldMap(ref writer, sharedNumbers: [0]);
            }
        );

        Assert.Contains("contains itself", Refusal(bytes, content => Version1Reader.Read("rows", content)));
    }

    [Theory]
    [InlineData(2, "more values than its size allows")]
    [InlineData(1, "levels deep")]
    public void Old_objects_cannot_grow_without_bound_by_sharing(int copiesOfPrevious, string cause)
    {
        const int Maps = 100;
        var bytes = Bytes(
            (ref writer) =>
            {
                writer.WriteArrayHeader(Maps);
                WriteOldMap(ref writer, sharedNumbers: []);
                for (var number = 1; number < Maps; number++)
                    WriteOldMap(ref writer, [.. Enumerable.Repeat(number - 1, copiesOfPrevious)]);
            }
        );

        Assert.Contains(cause, Refusal(bytes, content => Version1Reader.Read("rows", content)));
    }

    [Fact]
    public void Values_out_of_range_are_damage_and_no_crash()
    {
        Assert.Contains("known choice", Refusal([], _ => new StoredNode("9").To<DayOfWeek>()));
        Assert.Contains("cannot be read", Refusal([], _ => new StoredNode(long.MaxValue).To<int>()));
        Assert.Contains("cannot be read", Refusal([], _ => new StoredNode("never").To<NodaTime.Instant>()));
    }

    [Fact]
    public void Saved_rows_cannot_name_a_table_outside_the_result_folder()
    {
        using var results = new ResultFolder(_folder.PathOf("out"), overwrite: false, new ProtectedInputs([]));
        var segment = Bytes(
            (ref writer) =>
            {
                writer.Write("../../mine");
                writer.WriteArrayHeader(0);
            }
        );

        var journal = new RowJournal(results, whenFull: () => { });

        Assert.Throws<DamagedDataException>(() => Store.Decode("segment", segment, journal.Replay));
        Assert.False(File.Exists(_folder.PathOf("mine.csv")));
    }

    [Fact]
    public void A_summary_cannot_draw_a_table_from_outside_its_folder()
    {
        _folder.Write("mine.csv", "secret\n1\n");
        var results = Directory.CreateDirectory(_folder.PathOf("out")).FullName;

        Assert.Throws<InputException>(() => ResultTableReader.Open(results, "../mine"));
    }

    [Fact]
    public async Task Neither_a_name_nor_a_link_leads_out_of_the_store()
    {
        Checkout.SkipUnless(!OperatingSystem.IsWindows(), "Making links needs a privilege on Windows.");
        await new RunStore(new FolderBlobs(_folder.PathOf("mine"))).WriteAsync("file", new byte[1], Cancellation);
        await Store.WriteAsync("entry", new byte[1], Cancellation);
        Directory.CreateSymbolicLink(_folder.PathOf("store/states"), _folder.PathOf("mine"));

        await Assert.ThrowsAsync<DamagedDataException>(() => Store.ReadAsync("../mine/file", Cancellation));
        await Assert.ThrowsAsync<DamagedDataException>(() => Store.At("states").ClearAsync(Cancellation));
        await Store.ClearAsync(Cancellation);

        Assert.True(File.Exists(_folder.PathOf("mine/file")));
    }

    [Theory]
    [InlineData(typeof(System.Runtime.InteropServices.GCHandle))]
    [InlineData(typeof(List<System.Diagnostics.Process>))]
    [InlineData(typeof(Xunit.FactAttribute))]
    public void A_message_cannot_name_a_type_that_is_not_known(Type type)
    {
        var bytes = Bytes(
            (ref writer) =>
            {
                writer.WriteMapHeader(1);
                writer.Write(type.AssemblyQualifiedName);
                writer.WriteNil();
            }
        );

        var fault = Assert.Throws<MessagePackSerializationException>(() => Packer.Unpack<object>(bytes));

        Assert.Contains("A message cannot hold", fault.ToString());
    }

    private static byte[] Bytes(Writing write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(buffer);
        write(ref writer);
        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    /// <summary>A <c>MapNode</c> of version 1, whose values are objects that have been met before.</summary>
    private static void WriteOldMap(ref MessagePackWriter writer, int[] sharedNumbers)
    {
        writer.WriteArrayHeader(3);
        writer.Write(MapNodeCheck);
        writer.WriteArrayHeader(4);
        writer.Write(PlaceCheck);
        writer.Write("file");
        writer.Write("key");
        writer.Write(1);
        writer.WriteArrayHeader(sharedNumbers.Length);
        foreach (var number in sharedNumbers)
        {
            writer.WriteArrayHeader(2);
            writer.Write("key");
            writer.Write(number);
        }
    }

    private string Refusal<T>(byte[] bytes, Func<ReadOnlyMemory<byte>, T> read) =>
        Assert.Throws<DamagedDataException>(() => Store.Decode("entry", bytes, read)).Message;
}

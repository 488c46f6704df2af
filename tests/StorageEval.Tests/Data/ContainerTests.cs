using System.IO.Compression;
using System.Text;
using NodaTime;
using Parquet;
using Parquet.Schema;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Data;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Data;

public sealed class ContainerTests : IDisposable
{
    private static readonly DateTime NewYear = new(2024, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly ScratchFolder _folder = new();
    private readonly Findings _findings = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Archives_within_archives_are_joined_in_time() =>
        Assert.Equal([0, 1, 2, 3, 4], Read(Zip(Gzip(Hours(3, 2)), Zip(Hours(0, 2), Hours(2, 1)))).Values);

    [Fact]
    public void Archives_nested_without_end_are_refused() =>
        Assert.Contains("deep", Assert.Throws<InputException>(() => Read(Zip(Zip(Gzip(Zip(Hours(0, 2))))))).Message);

    [Fact]
    public void A_gzip_file_is_read_whole_or_refused_wherever_it_is_cut()
    {
        byte[] packed = [.. Gzip(Hours(0, 5000)), .. Gzip(Hours(5000, 2))];
        Assert.Equal(5002, Read(packed).Values.Length);

        foreach (var lost in new[] { 1, 4, 9, 20, 500, packed.Length / 2 })
            Assert.Contains("cut short", Assert.Throws<InputException>(() => Read(packed[..^lost])).Message);
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 6)]
    public async Task A_Parquet_stamp_is_UTC_only_if_it_is_marked_so(bool isUtc, int firstHour)
    {
        var series = Read(await ParquetAsync(isUtc), new() { Node = "west" });

        Assert.Equal(Instant.FromUtc(2024, 1, 1, firstHour, 0), series.Start);
        Assert.Equal([1.234, double.NaN, -3], series.Values);
    }

    [Fact]
    public void The_sheets_of_a_workbook_are_joined_or_picked()
    {
        Assert.Equal([0, 1, 2, 3], Read(Workbook(0, 2)).Values);
        Assert.Equal([2, 3], Read(Workbook(0, 2), new() { Sheet = "from 2" }).Values);
        Assert.Contains(
            "'From 0', 'From 2'",
            Assert.Throws<InputException>(() => Read(Workbook(0, 2), new() { Sheet = "x" })).Message
        );
    }

    [Fact]
    public async Task A_damaged_container_gives_a_result_or_a_refusal()
    {
        var random = new Random(3);
        foreach (
            var whole in new[] { Gzip(Hours(0, 9)), Zip(Hours(0, 9)), Workbook(0), await ParquetAsync(isUtc: true) }
        )
        {
            for (var trial = 0; trial < 150; trial++)
            {
                var bytes = whole[..(trial % 5 == 0 ? random.Next(1, whole.Length) : whole.Length)];
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);

                var fault = Record.Exception(() => Read(bytes));

                Assert.True(fault is null or InputException, $"{fault}");
            }
        }
    }

    [Theory]
    [InlineData(1252, "Süd", "Süd")]
    [InlineData(1251, "Юг", "Þã")]
    public void Text_that_is_not_UTF_8_is_read_as_Western_with_a_warning(int codePage, string name, string read)
    {
        var path = _folder.Write(
            "a.csv",
            [
                .. Encoding.UTF8.GetBytes("name,count\nZürich,1\n"),
                .. CodePagesEncodingProvider.Instance.GetEncoding(codePage)!.GetBytes($"{name},2"),
            ]
        );

        var rows = new InputFiles(_findings).ReadRows(new(path, default));

        Assert.Equal(["Zürich", read], rows.Select(row => ((ScalarNode)row["name"]!).Text));
        Assert.Contains("save the file as UTF-8", Assert.Single(_findings.Warnings));
    }

    [Theory]
    [InlineData(
        "time,meter,kw\n2024-01-01 00:00,b,3\n2024-01-01 00:00,a,1\n2024-01-01 01:00,a,2",
        "time,meter,kw\n2024-01-01 01:00,b,4"
    )]
    [InlineData("time,b,unused,a\n2024-01-01 00:00,3,,1", "time,a,b\n2024-01-01 01:00,2,4")]
    [InlineData("time,kw\n2024-01-01 00:00,1\n2024-01-01 01:00,2", "time,kw\n2024-01-01 00:00,3\n2024-01-01 01:00,4")]
    public void Each_series_is_told_by_node_or_column_or_file(string first, string second)
    {
        _folder.Write("a.csv", first);
        _folder.Write("b.csv", second);

        var each = new InputFiles().ReadEachSeries(
            new() { File = [new(Path.Combine(_folder.Root, "*.csv"), default)] },
            Quantity.PowerKw,
            DateTimeZone.Utc,
            _findings
        );

        Assert.Equal(["a: 1 2", "b: 3 4"], each.Select(one => $"{one.Name}: {string.Join(' ', one.Series.Values)}"));
    }

    [Theory]
    [InlineData("time,hub,zone\n2024-01-01 00:00,1,3\n2024-01-01 01:00,2,4", "hub", "zone")]
    [InlineData(
        "time,bus,price\n2024-01-01 00:00,101,1\n2024-01-01 01:00,101,2\n2024-01-01 00:00,102,3\n2024-01-01 01:00,102,4",
        "101",
        "102"
    )]
    public void Numbers_under_a_header_for_nodes_are_names_only_where_stamps_come_again(
        string text,
        string first,
        string second
    )
    {
        var each = new InputFiles().ReadEachSeries(
            new() { File = [new(_folder.Write("a.csv", text), default)] },
            Quantity.Plain,
            DateTimeZone.Utc,
            _findings
        );

        Assert.Equal(
            [$"{first}: 1 2", $"{second}: 3 4"],
            each.Select(one => $"{one.Name}: {string.Join(' ', one.Series.Values)}")
        );
    }

    private static byte[] Hours(int first, int count) =>
        Encoding.UTF8.GetBytes(
            "time,price\n"
                + string.Concat(Enumerable.Range(first, count).Select(hour => $"{NewYear.AddHours(hour):u},{hour}\n"))
        );

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    private static byte[] Zip(params byte[][] files) => ZipOf(files.Select((bytes, index) => ($"{index}", bytes)));

    private static byte[] ZipOf(IEnumerable<(string Name, byte[] Bytes)> files)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, bytes) in files)
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    /// <summary>A sheet of two hours from each of these, with dates as the serial numbers that a spreadsheet stores.</summary>
    private static byte[] Workbook(params int[] firstHours)
    {
        const string Schemas = "http://schemas.openxmlformats.org";
        const string Main = $"xmlns='{Schemas}/spreadsheetml/2006/main'";
        const string Links = $"{Schemas}/officeDocument/2006/relationships";
        var sheets = string.Concat(
            firstHours.Select(hour => $"<sheet name='From {hour}' sheetId='{hour + 1}' r:id='s{hour}'/>")
        );
        var targets = string.Concat(
            firstHours.Select(hour =>
                $"<Relationship Id='s{hour}' Type='{Links}/worksheet' Target='worksheets/{hour}.xml'/>"
            )
        );
        (string Name, string Xml)[] parts =
        [
            ("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Links}'><sheets>{sheets}</sheets></workbook>"),
            (
                "xl/styles.xml",
                $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/><xf numFmtId='22' applyNumberFormat='1'/></cellXfs></styleSheet>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns='{Schemas}/package/2006/relationships'>{targets}<Relationship Id='t' Type='{Links}/styles' Target='styles.xml'/></Relationships>"
            ),
            .. firstHours.Select(hour =>
                (
                    $"xl/worksheets/{hour}.xml",
                    $"<worksheet {Main}><sheetData>{Row(hour)}{Row(hour + 1)}</sheetData></worksheet>"
                )
            ),
        ];
        return ZipOf(parts.Select(part => (part.Name, Encoding.UTF8.GetBytes(part.Xml))));

        static string Row(int hour) =>
            $"<row><c s='1'><v>{NewYear.AddHours(hour).ToOADate()}</v></c><c><v>{hour}</v></c></row>";
    }

    private static async Task<byte[]> ParquetAsync(bool isUtc)
    {
        DataField[] fields =
        [
            new DateTimeDataField("time", DateTimeFormat.Timestamp, isUtc, DateTimeTimeUnit.Micros),
            new DataField<string>("node"),
            new DataField<double?>("price"),
        ];
        using var saved = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), saved))
        {
            foreach (var (hour, price) in new double?[] { 1.234, null, -3 }.Index())
            {
                using var group = writer.CreateRowGroup();
                await group.WriteAsync<DateTime>(
                    fields[0],
                    new[] { NewYear.AddHours(hour), NewYear.AddHours(hour) }.AsMemory()
                );
                await group.WriteAsync(fields[1], (string[])["west", "east"]);
                await group.WriteAsync<double>(fields[2], new[] { price, 7 }.AsMemory());
            }
        }

        return saved.ToArray();
    }

    private TimeSeries Read(byte[] bytes, SeriesSettings? settings = null)
    {
        settings ??= new();
        settings.File = [new(_folder.Write("data", bytes), default)];
        return new InputFiles().ReadSeries(
            settings,
            Quantity.Plain,
            DateTimeZoneProviders.Tzdb["America/Chicago"],
            _findings
        );
    }
}

using System.Text;
using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Data;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Data;

/// <summary>Random series are written in each layout and read back.</summary>
public sealed class LayoutTests : IDisposable
{
    private static readonly DateTimeZone Chicago = DateTimeZoneProviders.Tzdb["America/Chicago"];

    private readonly ScratchFolder _folder = new();
    private readonly Random _random = new(1);

    public static TheoryData<string> Layouts => [.. LayoutWriters.All.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_random_series_reads_back_through_clock_changes(string layout)
    {
        var writer = LayoutWriters.All[layout];
        for (var trial = 0; trial < 9; trial++)
        {
            // An hourly file of the last trial spans both changes.
            var (text, written) = RandomFile(
                writer,
                month: trial % 2 == 0 ? 1 : 8,
                days: trial == 8 && writer.Minutes == 60 ? 270 : 2
            );

            AssertSame(written, Read(text, new() { Node = "WEST" }));
            var each = new InputFiles().ReadEachSeries(
                new() { File = [new(Path.Combine(_folder.Root, "a.csv"), default)] },
                Quantity.Plain,
                Chicago,
                new Findings()
            );
            AssertSame(
                written,
                each.Single(one => one.Name.StartsWith("WEST", StringComparison.OrdinalIgnoreCase)).Series
            );
        }
    }

    [Fact]
    public void A_damaged_file_of_any_layout_gives_a_result_or_a_refusal()
    {
        foreach (var writer in LayoutWriters.All.Values)
        {
            var whole = Encoding.UTF8.GetBytes(RandomFile(writer, month: 8, days: 1).Text);
            for (var trial = 0; trial < 80; trial++)
            {
                var bytes = whole[.._random.Next(20, 500)];
                for (var edits = _random.Next(5); edits > 0; edits--)
                    bytes[_random.Next(bytes.Length)] =
                        _random.Next(9) == 0
                            ? (byte)_random.Next(256)
                            : _random.GetItems("0129,;.:-/\n\" #eT<*"u8, 1)[0];
                var settings = new SeriesSettings
                {
                    File = [new(_folder.Write("a.csv", bytes), default)],
                    Node = trial % 2 == 0 ? "WEST" : null,
                };

                var fault = Record.Exception(() =>
                    trial % 4 == 1
                        ? new InputFiles().ReadEachSeries(settings, Quantity.Plain, Chicago, new Findings())
                        : new InputFiles().ReadSeries(settings, Quantity.PricePerMwh, Chicago, new Findings())
                );

                Assert.True(fault is null or InputException, $"{Encoding.UTF8.GetString(bytes)}\n{fault}");
            }
        }
    }

    [Theory]
    [InlineData("Day Ahead Market ExPost LMPs\n11/03/2024\nNode,Type,Value", "WEST,Hub,LMP")]
    [InlineData("MARKET_DAY,NODE,TYPE,VALUE", "11/3/2024,WEST,Hub,LMP")]
    public void MISO_hours_end_in_standard_time(string header, string labels)
    {
        var values = RandomValues(24);
        var text =
            $"{header},{Cells(24, hour => $"HE {hour + 1}")}\n{labels},{string.Join(',', values)}\n{labels.Replace("LMP", "MCC")},{Cells(24, _ => 0)}";

        AssertSame(
            new TimeSeries(Instant.FromUtc(2024, 11, 3, 5, 0), Duration.FromHours(1), values),
            Read(text, new())
        );
    }

    [Theory]
    [InlineData(0, 30)]
    [InlineData(1, 30)]
    [InlineData(0, 60)]
    [InlineData(1, 60)]
    public void A_row_for_each_day_is_unfolded(int firstLabel, int minutes)
    {
        var count = 24 * 60 / minutes;
        var values = RandomValues(2 * count);
        var header = Cells(count, index =>
            minutes == 60 ? $"{index + firstLabel}" : $"{(index + firstLabel) / 2}:{(index + firstLabel) % 2 * 30:00}"
        );

        var read = Read(
            $"Date,{header},Total\n2024-01-13,{string.Join(',', values[..count])},9\n2024-01-14,{string.Join(',', values[count..])},9",
            new()
        );

        AssertSame(new TimeSeries(Instant.FromUtc(2024, 1, 13, 6, 0), Duration.FromMinutes(minutes), values), read);
    }

    [Fact]
    public void The_days_of_a_regulation_signal_are_joined_without_their_closing_midnights()
    {
        const int Count = 43_200;
        var values = RandomValues(2 * Count);
        var rows = Enumerable
            .Range(0, Count)
            .Select(index =>
                $"{LocalTime.Midnight.PlusSeconds(2 * index):H:mm:ss},{values[index]},{values[Count + index]}\n"
            );

        var read = Read($",8/1/2017,8/2/2017\n{string.Concat(rows)}0:00:00,9,9", new());

        AssertSame(new TimeSeries(Instant.FromUtc(2017, 8, 1, 4, 0), Duration.FromSeconds(2), values), read);
    }

    [Theory]
    [InlineData("AEMO", 30, 5)]
    [InlineData("ENTSO-E with areas", 60, 15)]
    public void Intervals_from_before_a_market_shortened_them_are_split(
        string layout,
        int longMinutes,
        int shortMinutes
    )
    {
        var writer = LayoutWriters.All[layout];
        var change = new LocalDateTime(2021, 10, 1, 0, 0).InZoneStrictly(DateTimeZoneProviders.Tzdb[writer.Zone]);
        var (before, after) = (RandomValues(48), RandomValues(30));
        var rows = before
            .Select(
                (value, index) =>
                    new WrittenRow(change.PlusMinutes((index - 48) * longMinutes), longMinutes, "WEST", value)
            )
            .Concat(
                after.Select(
                    (value, index) =>
                        new WrittenRow(change.PlusMinutes(index * shortMinutes), shortMinutes, "WEST", value)
                )
            );

        var read = Read($"{writer.Header}\n{string.Join('\n', rows.Select(writer.Row))}", new());

        double[] split =
        [
            .. before.SelectMany(value => Enumerable.Repeat(value, longMinutes / shortMinutes)),
            .. after,
        ];
        AssertSame(
            new TimeSeries(
                change.PlusMinutes(-48 * longMinutes).ToInstant(),
                Duration.FromMinutes(shortMinutes),
                split
            ),
            read
        );
    }

    [Fact]
    public void A_dispatch_run_holds_until_the_next()
    {
        var read = Read(
            "SCEDTimestamp,RepeatedHourFlag,LMP\n01/13/2024 00:00:00,N,10\n01/13/2024 00:04:00,N,20\n01/13/2024 00:07:00,N,70",
            new()
        );

        AssertSame(new TimeSeries(Instant.FromUtc(2024, 1, 13, 6, 0), Duration.FromMinutes(5), [12, 50]), read);
    }

    [Fact]
    public void Green_Button_energy_becomes_power_in_both_forms()
    {
        const string Csv =
            "Name,Site 1\nAccount Number,12\nTYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST\nElectric usage,2024-01-13,00:00,00:14,0.5,kWh,$0.08\n"
            + "Natural gas usage,2024-01-13,00:00,23:59,3,therms,$4\nElectric usage,2024-01-13,00:15,00:29,0.25,kWh,$0.04";
        var expected = new TimeSeries(Instant.FromUtc(2024, 1, 13, 6, 0), Duration.FromMinutes(15), [2, 1]);
        var readings = expected.Values.Select(
            (kw, index) =>
                $"<IntervalReading><timePeriod><start>{expected.Start.ToUnixTimeSeconds() + (900 * index)}</start></timePeriod><value>{kw * 25}</value></IntervalReading>\n"
        );
        var xml =
            $"<feed xmlns='http://naesb.org/espi'><ReadingType><powerOfTenMultiplier>1</powerOfTenMultiplier><uom>72</uom></ReadingType>\n{string.Concat(readings)}</feed>";

        AssertSame(expected, Read(Csv, new(), Quantity.PowerKw));
        AssertSame(expected, Read(xml, new(), Quantity.PowerKw));
        AssertSame(expected, Read(xml.Replace("\n", ""), new(), Quantity.PowerKw));
    }

    private static string Cells(int count, Func<int, object> cell) =>
        string.Join(',', Enumerable.Range(0, count).Select(cell));

    private static void AssertSame(TimeSeries expected, TimeSeries read)
    {
        Assert.Equal((expected.Start, expected.Step), (read.Start, read.Step));
        Assert.Equal(expected.Values, read.Values, (one, other) => Math.Abs(one - other) < 1e-9);
    }

    // Few distinct values, so that the two autumn hours are sometimes equal.
    private double[] RandomValues(int count) => _random.GetItems([-12.25, 0, 30.5, 1234.56], count);

    /// <summary>Whole days from the one before the first clock change after the month's start.</summary>
    private (string Text, TimeSeries West) RandomFile(LayoutWriter writer, int month, int days)
    {
        var zone = DateTimeZoneProviders.Tzdb[writer.Zone];
        var season = (zone.MinOffset == zone.MaxOffset ? Chicago : zone).GetZoneInterval(
            Instant.FromUtc(_random.Next(2008, 2030), month, 1, 0, 0)
        );
        var first = season.End.InZone(zone).Date.PlusDays(-1);
        var (start, end) = (zone.AtStartOfDay(first), zone.AtStartOfDay(first.PlusDays(days)));
        var values = RandomValues((int)(end - start).TotalMinutes / writer.Minutes);
        var rows = values
            .Select(
                (value, index) =>
                    new WrittenRow(start.PlusMinutes(index * writer.Minutes), writer.Minutes, "WEST", value)
            )
            .SelectMany(row => writer.IsWide ? [row] : new[] { row with { Node = "EAST", Value = 7 }, row })
            .Select(writer.Row)
            .ToArray();
        if (!writer.NeedsOrder)
            _random.Shuffle(rows);
        else if (_random.Next(2) == 0)
            Array.Reverse(rows);
        return (
            $"{writer.Header}\n{string.Join('\n', rows)}\n{writer.Footer}",
            new TimeSeries(start.ToInstant(), Duration.FromMinutes(writer.Minutes), values)
        );
    }

    private TimeSeries Read(string text, SeriesSettings settings, Quantity quantity = Quantity.Plain)
    {
        settings.File = [new(_folder.Write("a.csv", text), default)];
        return new InputFiles().ReadSeries(settings, quantity, Chicago, new Findings());
    }
}

using System.Globalization;
using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Data;
using StorageEval.Data.Tables;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Data;

/// <summary>Files that are easily read to a wrong number.</summary>
public sealed class MisreadingTests : IDisposable
{
    private static readonly DateTimeZone Chicago = DateTimeZoneProviders.Tzdb["America/Chicago"];

    private readonly ScratchFolder _folder = new();
    private readonly Findings _findings = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("UsageKWh", 8)]
    [InlineData("kWhDelivered", 8)]
    [InlineData("Energy (kW-h)", 8)]
    [InlineData("Kilowatt hours", 8)]
    [InlineData("Usage (watt-hours)", 0.008)]
    [InlineData("LoadMW", 2000)]
    [InlineData("Output (MWac)", 2000)]
    [InlineData("Load (MWh/h)", 2000)]
    [InlineData("Power (W)", 0.002)]
    [InlineData("Wing (W)", 2)]
    [InlineData("BlockWH", 2)]
    [InlineData("MWANZA", 2)]
    [InlineData("Array 5 MWac", 2)]
    public void Two_units_in_a_quarter_hour_give_their_power(string header, double kw) =>
        Assert.Equal(kw, Read(Quarters(header), Quantity.PowerKw).Values[0], 1e-12);

    [Theory]
    [InlineData("öre/kWh", 20)]
    [InlineData("Prix (c€/kWh)", 20)]
    [InlineData("centsPerKwh", 20)]
    [InlineData("PricePerKWh", 2000)]
    [InlineData("Mid-C $/MWh", 2)]
    public void A_price_of_two_is_given_per_megawatt_hour(string header, double price) =>
        Assert.Equal(price, Read(Quarters(header), Quantity.PricePerMwh).Values[0], 1e-12);

    [Fact]
    public void A_scale_stands_for_the_conversion_of_a_unit_that_is_less_plainly_written()
    {
        Assert.Equal(2, Read(Quarters("UsageKWh"), Quantity.PowerKw, new() { Scale = 12 }).Values[0]);
        Assert.Contains("suggests 4 to give kW", Assert.Single(_findings.Warnings));
    }

    [Fact]
    public void A_column_of_units_is_for_each_series_that_names_none()
    {
        const string Text = "time,a,b,c (kW),unit\n2024-01-01 00:00,1,2,3,kWh\n2024-01-01 00:15,1,2,3,kWh";

        Assert.Equal([4, 8, 3], ReadEach(Text, Quantity.PowerKw).Select(one => one.Series.Values[0]));
        Assert.Equal(3, Read(Text, Quantity.PowerKw, new() { Column = "c" }).Values[0]);
    }

    [Theory]
    [InlineData("rows")]
    [InlineData("newest first")]
    [InlineData("columns")]
    public void Midnight_under_the_date_of_the_day_that_it_ends_is_24_00(string form)
    {
        var times = Enumerable.Range(1, 48).Select(half => $"{half / 2 % 24:00}:{half % 2 * 30:00}").ToList();
        var rows = Enumerable.Range(0, 96).Select(index => $"2024-01-{13 + (index / 48)},{times[index % 48]},{index}");

        var series = Read(
            form == "columns"
                ? $"Date,{string.Join(',', times)}\n2024-01-13,{string.Join(',', Enumerable.Range(0, 48))}\n2024-01-14,{string.Join(',', Enumerable.Range(48, 48))}"
                : $"Date,Time,kW\n{string.Join('\n', form == "rows" ? rows : rows.Reverse())}"
        );

        Assert.Equal(Instant.FromUtc(2024, 1, 13, 6, 0), series.Start);
        Assert.Equal(Enumerable.Range(0, 96).Select(index => (double)index), series.Values);
    }

    [Theory]
    [InlineData("INTERVALEND,p\n2024-07-01 01:00,1\n2024-07-01 02:00,2")]
    [InlineData("Time (GMT/BST),p\n2024-07-01 06:00,1\n2024-07-01 07:00,2")]
    [InlineData("Date,Hour Ending,p\n2024-07-01 00:00:00,1,1\n2024-07-01 00:00:00,2,2")]
    [InlineData("Stamp,Time,p\n2024-07-01 00:00,00:00,1\n2024-07-01 01:00,01:00,2")]
    [InlineData("Time (CDT),p\n2024-07-01 00:00,1\nTime (CDT),p\n2024-07-01 01:00,2")]
    [InlineData(
        "Made 10:00 UTC for a 5 MW plant\ntime,tz,p\n2024-07-01 00:00,America/Chicago,1\n2024-07-01 01:00,America/Chicago,2"
    )]
    public void The_first_two_hours_of_July_are_found_without_a_warning(string text)
    {
        var series = Read(text, Quantity.PowerKw);

        Assert.Equal((Instant.FromUtc(2024, 7, 1, 5, 0), Steps.Hour), (series.Start, series.Step));
        Assert.Equal([1, 2], series.Values);
        Assert.Empty(_findings.Warnings);
    }

    [Theory]
    [InlineData("Time (CST),p\n2024-07-01 00:00,1\n2024-07-01 01:00,2", "the file says 'Time (CST)'")]
    [InlineData("utctime,p\n2024-07-01 00:00,1\n2024-07-01 01:00,2", "the file says")]
    [InlineData("time,timezone,p\n2024-07-01 00:00,UTC,1\n2024-07-01 01:00,UTC,2", "the file says")]
    [InlineData("Time zone: Europe/Paris\ntime,p\n2024-07-01 00:00,1\n2024-07-01 01:00,2", "the file says")]
    [InlineData("time,p\n2024-07-01 12:00,1\n2024-07-02 00:00,2", "as interval ends do")]
    [InlineData("time,p\n01.07.2024 00:00,1\n01.07.2024 01:00,2", "'date_order' was not applied")]
    [InlineData("Consumption in kWh\ntime,p\n2024-07-01 00:00,1\n2024-07-01 00:30,2", "set 'scale: 2'")]
    public void A_sign_that_the_file_means_something_else_is_told(string text, string warning)
    {
        Read(text, Quantity.PowerKw, new() { DateOrder = DateOrder.MonthFirst });

        Assert.Contains(warning, Assert.Single(_findings.Warnings));
    }

    [Theory]
    [InlineData("time,a,b\n2024-01-01 00:00,1,2\ntime,b,a\n2024-01-01 01:00,2,1")]
    [InlineData("time,node,a,b\n2024-01-01 00:00,x,1,2\ntime,node,b,a\n2024-01-01 01:00,x,2,1")]
    public void Pasted_parts_whose_columns_differ_in_order_are_refused(string text) =>
        Assert.Contains(
            "line 3: the header comes again",
            Assert.Throws<InputException>(() => Read(text, settings: new() { Column = "a" })).Message
        );

    [Fact]
    public void What_may_misplace_values_without_stamps_is_told()
    {
        _folder.Write("a10.csv", "kw\n10");

        Read("kw\n\n1", settings: new() { Start = new(2024, 1, 1, 0, 0), Step = Steps.Hour });

        Assert.Collection(
            _findings.Warnings,
            blank => Assert.Contains("a.csv, line 2", blank),
            order => Assert.Contains("a.csv, a10.csv", order)
        );
    }

    [Theory]
    [InlineData("Total,3,12", 2, "adds up the others")]
    [InlineData("#old,5,20", 3, "even if it starts with #")]
    public void A_row_of_an_asset_table_that_is_no_asset_is_told(string last, int assets, string warning)
    {
        var rows = new InputFiles(_findings).ReadRows(
            new(_folder.Write("a.csv", $"name,power_mw,energy_mwh\na,1,4\nb,2,8\n{last}"), default)
        );

        Assert.Equal(assets, rows.Count);
        Assert.Contains(warning, Assert.Single(_findings.Warnings));
    }

    [Fact]
    public void A_daily_shape_keeps_to_the_clock_of_its_own_zone()
    {
        var settings = new SeriesSettings
        {
            Values = [.. Enumerable.Range(0, 24).Select(hour => (double)hour)],
            Timezone = DateTimeZone.Utc,
            Repeat = true,
        };
        var shape = new InputSeries(
            settings,
            new TimeSeries(Instant.FromUtc(2001, 1, 1, 0, 0), Steps.Hour, [.. settings.Values]),
            _findings
        );

        Assert.Equal([5, 6], shape.On(new Timeline(Chicago, Instant.FromUtc(2024, 7, 1, 5, 0), Steps.Hour, 2))!);
    }

    [Fact]
    public void A_repeated_year_that_lacks_days_is_told()
    {
        var start = Instant.FromUtc(2023, 1, 1, 0, 0);

        new InputSeries(
            new() { Repeat = true },
            new TimeSeries(start, Duration.FromDays(1), new double[360]),
            _findings
        ).On(new Timeline(DateTimeZone.Utc, start, Duration.FromDays(1), 365));

        Assert.Contains("covers 360 days", Assert.Single(_findings.Warnings));
    }

    [Fact]
    public void Each_column_of_a_wide_file_keeps_its_own_values()
    {
        var start = new DateTime(2024, 1, 1);
        var rows = Enumerable.Range(0, 500).Select(hour => $"{start.AddHours(hour):u},{hour},{-hour},1.{hour:000}");

        var each = ReadEach($"time,a,b,c\n{string.Join('\n', rows)}", Quantity.Plain);

        Assert.All(Enumerable.Range(0, 500), hour =>
            Assert.Equal([hour, -hour, (1000 + hour) / 1000.0], each.Select(one => one.Series.Values[hour]))
        );
    }

    [Fact]
    public void Files_with_the_same_stamps_keep_their_own_values_and_zones()
    {
        foreach (var (number, stamp) in new[] { "time", "time", "time", "time (UTC)", "end" }.Index())
            _folder.Write(
                $"a{(number == 0 ? "" : number)}.csv",
                $"{stamp},kw\n2024-01-01 02:00,9\n2024-01-01 01:00,{number}"
            );

        var each = new InputFiles().ReadEachSeries(
            new() { File = [new(Path.Combine(_folder.Root, "*.csv"), default)] },
            Quantity.PowerKw,
            Chicago,
            _findings
        );

        Assert.Equal(
            [(7, 0), (7, 1), (7, 2), (1, 3), (6, 4)],
            each.Select(one => (one.Series.Start.InUtc().Hour, (int)one.Series.Values[0]))
        );
    }

    [Fact]
    public void A_number_is_read_to_the_same_bit_as_by_the_runtime()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 50_000; trial++)
        {
            var text = (trial % 2 == 0 ? "-" : "") + random.GetString("00123456789.", random.Next(19));
            long? expected = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                ? BitConverter.DoubleToInt64Bits(number)
                : null;

            Assert.Equal(expected, NumberFormat.Plain(text) is { } read ? BitConverter.DoubleToInt64Bits(read) : null);
        }
    }

    private static string Quarters(string header) => $"time,{header}\n2024-01-01 00:00,2\n2024-01-01 00:15,2";

    private TimeSeries Read(string text, Quantity quantity = Quantity.Plain, SeriesSettings? settings = null) =>
        new InputFiles().ReadSeries(Saved(text, settings ?? new()), quantity, Chicago, _findings);

    private IReadOnlyList<NamedSeries> ReadEach(string text, Quantity quantity) =>
        new InputFiles().ReadEachSeries(Saved(text, new()), quantity, Chicago, _findings);

    private SeriesSettings Saved(string text, SeriesSettings settings)
    {
        settings.File = [new InputPath(_folder.Write("a.csv", text).Replace("a.csv", "a*.csv"), default)];
        return settings;
    }
}

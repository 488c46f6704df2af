using System.Text;
using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Data;
using StorageEval.Data.Scenarios;
using StorageEval.Studies.Common;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Data;

public sealed class SeriesTests : IDisposable
{
    private static readonly DateTimeZone Chicago = DateTimeZoneProviders.Tzdb["America/Chicago"];

    private readonly ScratchFolder _folder = new();
    private Findings _findings = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("time,price\n2024-01-13T00:00-06:00,1234.5\n2024-01-13T01:00-06:00,-2")]
    [InlineData("2024-01-13T07:00Z,-2\r2024-01-13T06:00Z,1234.5\r2024-01-13T06:00Z,1234.5")]
    [InlineData(
        "Preise, Januar\n\nZeit;Preis\n13.01.2024 00:00;1.234,50 €\n;\n13.01.2024 01:00;-2,00 €\nSumme;1.232,50 €"
    )]
    [InlineData(
        "Exported,2024-02-01\nDate,Time,Price\n1/13/2024,12:00 AM,\"$1,234.50\"\n1/13/2024,1:00 AM,($2.00)\nEnd of report"
    )]
    [InlineData("Date\tHour Ending\tPrice\n13-Jan-24\t1\t1234.5\n13-Jan-24\t2\t\u22122")]
    [InlineData(",time (UTC+1),price\n0,13/01/2024 07:00,1234.5\n1,13/01/2024 08:00,-2")]
    [InlineData("time,price\n,$/kWh\n2024-01-13 00:00,1.2345\n2024-01-13 01:00,-0.002")]
    [InlineData("time,price\n,$\n2024-01-13 00:00,1234.5\n2024-01-13 01:00,-2")]
    [InlineData("time,price,unit\n2024-01-13 00:00,1.2345,$/kWh\n2024-01-13 01:00,-0.002,$/kWh")]
    [InlineData(
        "Start date;End date;France [€/MWh] Original resolutions\nJan 13, 2024 7:00 AM;Jan 13, 2024 8:00 AM;1,234.50\nJan 13, 2024 8:00 AM;Jan 13, 2024 9:00 AM;-2.00"
    )]
    public void A_file_as_people_save_it_gives_the_clean_result(string text)
    {
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            _folder.Write("a.csv", [.. encoding.Preamble, .. encoding.GetBytes(text)]);

            var (timeline, values) = Lay("series: [a.csv]");

            Assert.Equal("2024-01-13T00:00:00-06:00", timeline.Stamp(0));
            Assert.Equal([1234.5, -2], values[0], (a, b) => Math.Abs(a - b) < 1e-9);
        }
    }

    [Theory]
    [InlineData("t,p\n01/02/2024 00:00,1\n01/02/2024 01:00,2", "'date_order'")]
    [InlineData("t,a,b\n2024-01-01 00:00,1,2\n2024-01-01 01:00,1,2", "'column' to one of: 'a', 'b'")]
    [InlineData("t,node,p\n2024-01-01 00:00,x,2\n2024-01-01 01:00,y,2", "'node' to one of: 'x', 'y'")]
    [InlineData("t;p\n2024-01-01 00:00;1,234\n2024-01-01 01:00;2,345", "thousands separator")]
    [InlineData("t,p\n2024-01-01 00:00,1,5\n2024-01-01 01:00,2,5", "line 2: the row has 3 cells")]
    [InlineData("t,p\n2024-01-01 00:00,1\n2024-01-01 00:00,2", "line 3: duplicate stamp")]
    [InlineData("t,p\n2024-01-01 00:00,1\n2024-01-01 01:00,abc", "line 3, p: found 'abc'")]
    [InlineData("t,p\n2024-01-01 0O:00,1\n2024-01-01 01:00,1\n2024-01-01 02:00,1", "line 2: found")]
    [InlineData(
        "t,p\n2024-01-01 00:00,1\n2024-01-01 01:00,1\n2024-01-01 03:00,1",
        "starts at 2024-01-01T02:00:00-06:00"
    )]
    [InlineData("t,p\n2024-03-10 01:00,1\n2024-03-10 02:00,1", "Etc/GMT+6")]
    [InlineData("t,p\n2024-01-01 00:00,1\n2024-01-01 01:00,1e13", "must lie within")]
    [InlineData("t,p\n45292,1\n45292.041667,2", "serial number for 2024-01-01")]
    [InlineData("t,p\n1704067200,1\n1704070800,2", "Unix seconds for 2024-01-01")]
    [InlineData("t;p\n2024-01-01 00:00;1,5\n2024-01-01 01:00;2.5", "decimal mark of line 2")]
    [InlineData("t,p,unit\n2024-01-01 00:00,1,$/MWh\n2024-01-01 01:00,1,$/kWh", "line 3: the unit changes")]
    [InlineData("t,load_kw\n2024-01-01 00:00,1\n2024-01-01 01:00,1", "does not convert")]
    public void A_doubtful_file_is_refused_with_its_cause(string text, string cause)
    {
        _folder.Write("a.csv", text);

        Assert.Contains(cause, Assert.Throws<InputException>(() => Lay("series: [a.csv]")).Message);
    }

    [Theory]
    [InlineData("2024-11-03", 25)]
    [InlineData("2024-03-10", 23)]
    public void One_megawatt_over_a_clock_change_day_gives_its_hours(string day, double mwh) =>
        Assert.Equal(mwh, Lay($"period: {{from: {day}, to: {day}}}\nseries: [1]").Values[0].Sum());

    [Fact]
    public void A_leap_year_has_8784_hours_and_keeps_29_February_in_February()
    {
        var hours = Enumerable.Range(0, 366 * 24).Select(hour => new LocalDateTime(2024, 1, 1, 0, 0).PlusHours(hour));
        _folder.Write(
            "a.csv",
            "t,p\n"
                + string.Concat(
                    hours.Select(time =>
                        $"{time:M/d/uuuu H:mm},{(time.DayOfYear is >= 60 and <= 62 && time.Hour == 12 ? 1 : 0)}\n"
                    )
                )
        );

        var (timeline, values) = Lay("series: [{file: a.csv, timezone: Etc/GMT+6}]");

        Assert.Equal(8784, timeline.Count);
        Assert.Equal([0, 1, 2], timeline.Months().Take(3).Select(month => values[0][month.First..month.End].Sum()));
    }

    [Fact]
    public void An_end_stamp_at_midnight_covers_the_last_minutes_of_the_day_before()
    {
        _folder.Write("a.csv", "t,p\n2024-01-02 00:00,7\n2024-01-02 00:05,8");

        var (timeline, values) = Lay("series: [{file: a.csv, stamps: end}]", stepMinutes: 5);

        Assert.Equal(("2024-01-01T23:55:00-06:00", 7), (timeline.Stamp(0), values[0][0]));
    }

    [Fact]
    public void A_short_series_is_refused_by_file_and_hour_until_it_is_corrected()
    {
        _folder.Write("a.csv", Hours(24));
        _folder.Write("b.csv", Hours(23));
        Assert.Contains(
            "b.csv has no value for 2024-01-01T23:00",
            Assert.Throws<InputException>(() => Lay("series: [a.csv, b.csv]")).Message
        );

        _folder.Write("b.csv", Hours(24));
        Assert.Equal(23, Lay("series: [a.csv, b.csv]").Values[1][23]);
    }

    [Fact]
    public void Gaps_across_a_glob_are_interpolated_and_counted()
    {
        _folder.Write("a1.csv", Hours(2));
        _folder.Write("a2.csv", "t,p\n2024-01-01 04:00,7");

        Assert.Equal([0, 2, 6, 10, 14], Lay("series: [{file: a*.csv, gaps: interpolate, scale: 2}]").Values[0]);
        Assert.Contains("2 missing", Assert.Single(_findings.Warnings));
    }

    [Fact]
    public void Gaps_can_be_kept_for_a_study_to_judge()
    {
        var start = Instant.FromUtc(2024, 1, 1, 0, 0);
        var series = new InputSeries(
            new() { Scale = 2 },
            new TimeSeries(start + Duration.FromMinutes(30), Duration.FromMinutes(30), [9, 1, 3, double.NaN, 9]),
            _findings
        );

        Assert.Equal(
            [double.NaN, 4, double.NaN, double.NaN],
            series.WithGapsOn(new Timeline(DateTimeZone.Utc, start, Steps.Hour, 4))
        );
    }

    [Fact]
    public void Resampling_conserves_energy() =>
        Assert.Equal(
            [5, 10],
            Lay("series: [{values: [3, 9, 10.5], start: 2024-01-01, step: 40min}]").Values[0],
            (a, b) => Math.Abs(a - b) < 1e-12
        );

    [Fact]
    public void A_day_repeats_by_the_local_clock() =>
        Assert.Equal(
            [0, 1, 1, 2],
            Lay(
                $"period: {{from: 2024-11-03, to: 2024-11-03}}\nseries: [{{values: [{string.Join(',', Enumerable.Range(0, 24))}], step: 1h, repeat: true}}]"
            ).Values[0][..4]
        );

    [Fact]
    public void A_year_repeats_by_date_with_28_February_for_the_29th()
    {
        var values = Lay(
            $"period: {{from: 2024-02-28, to: 2024-03-01}}\nseries: [{{values: [{string.Join(',', Enumerable.Range(1, 365))}], start: 2023-01-01, step: 1d, repeat: true}}]"
        ).Values[0];

        Assert.Equal([59, 59, 60], [values[0], values[24], values[48]]);
    }

    [Fact]
    public void Random_series_read_back_through_clock_changes()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var minutes = random.GetItems([5, 15, 60], 1)[0];
            var start = random.Next(2) == 0 ? Instant.FromUtc(2024, 3, 10, 0, 0) : Instant.FromUtc(2024, 11, 3, 0, 0);
            var timeline = new Timeline(Chicago, start, Duration.FromMinutes(minutes), 12 * 60 / minutes);
            var values = Enumerable.Range(0, timeline.Count).Select(_ => random.Next(-2, 3) * 1.5).ToArray();
            var style = random.Next(4);
            var rows = values.Select(
                (value, i) =>
                    style switch
                    {
                        0 => $"{timeline.Stamp(i)},{value}",
                        1 => $"{timeline.LocalStartOf(i):uuuu-MM-dd HH:mm},{value}",
                        2 => $"{timeline.LocalStartOf(i + 1):dd.MM.uuuu HH:mm},{value}",
                        _ => $"{timeline.LocalStartOf(i).PlusMinutes(minutes):d MMM uuuu h:mm tt},{value}",
                    }
            );
            _folder.Write(
                "a.csv",
                $"{(style < 2 ? "start" : "end")},p\n{string.Join('\n', random.Next(2) == 0 ? rows : rows.Reverse())}"
            );

            var read = Lay("series: [a.csv]", minutes);

            Assert.Equal(timeline, read.Timeline);
            Assert.Equal(values, read.Values[0]);
        }
    }

    [Fact]
    public void A_table_from_a_German_spreadsheet_gives_its_rows()
    {
        var path = _folder.Write(
            "assets.csv",
            Encoding.Latin1.GetBytes("Flotte;;\nName; Power (MW);Count\nSüd;1,5;\n")
        );

        var row = Assert.Single(new InputFiles().ReadRows(new(path, default)));

        Assert.Equal(
            ("Süd", 1.5, null),
            (((ScalarNode)row["name"]!).Text, ((ScalarNode)row["power_mw"]!).Number, row["count"])
        );
    }

    private static string Hours(int count) =>
        "t,p\n" + string.Concat(Enumerable.Range(0, count).Select(hour => $"2024-01-01 {hour:00}:00,{hour}\n"));

    private (Timeline Timeline, double[][] Values) Lay(string yaml, int stepMinutes = 60)
    {
        _findings = new Findings();
        var written = ScenarioYaml.Load(_folder.Write("s.yaml", $"study: test\ntimezone: America/Chicago\n{yaml}"), []);
        var scenario = Checked(new SettingsBinder(_folder.Root, _findings).Bind<SeriesStudy>(written));
        var inputs = new StudyInputs(scenario, new InputFiles(), _findings);
        var series = scenario.Series.ConvertAll(one => Checked(inputs.Read(one, Quantity.PricePerMwh)));
        var timeline = Checked(inputs.Period(Duration.FromMinutes(stepMinutes), series));
        return (timeline, [.. series.Select(one => Checked(one.On(timeline)))]);
    }

    private T Checked<T>(T? value)
    {
        _findings.ThrowIfRefused();
        return value!;
    }

    private sealed class SeriesStudy : StudySettings
    {
        public List<SeriesSettings> Series { get; set; } = [];

        internal override IStudy Prepare(StudyInputs inputs) => throw new NotSupportedException();
    }
}

using System.Globalization;
using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Tariffs;
using StorageEval.Core.Time;
using StorageEval.Data;
using StorageEval.Data.Scenarios;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Tariffs;

/// <summary>Tariffs, timelines and loads for tests.</summary>
internal static class TariffCase
{
    public static Timeline Year(int year, int stepMinutes = 60) =>
        Days(new LocalDate(year, 1, 1), CalendarSystem.Iso.GetDaysInYear(year), stepMinutes);

    public static Timeline Days(LocalDate first, int days, int stepMinutes = 60) =>
        new(
            DateTimeZone.Utc,
            first.AtMidnight().InUtc().ToInstant(),
            Duration.FromMinutes(stepMinutes),
            days * 1440 / stepMinutes
        );

    /// <summary>The value of a scenario's <c>tariff</c> key.</summary>
    public static Tariff Read(string yaml, Findings? findings = null)
    {
        findings ??= new Findings();
        var settings = new SettingsBinder(Checkout.Root, findings).Bind<TariffSettings>(
            YamlNodes.Parse(yaml, new Place("scenario.yaml", 1))
        );
        findings.ThrowIfRefused();
        return settings!.Read(new InputFiles(), findings);
    }

    public static Tariff ReadFile(string text, string otherKeys = "", Findings? findings = null)
    {
        using var folder = new ScratchFolder();
        return Read($"{{file: '{folder.Write("tariff.json", text)}', {otherKeys}}}", findings);
    }

    public static Tariff Real(string name) => Read($"'{Checkout.RealData($"tariffs/{name}.json")}'");

    public static BillingCalendar On(this Tariff tariff, Timeline timeline) =>
        new CalendarBuilder(tariff, timeline, new Findings()).Build();

    public static Bill Bill(this Tariff tariff, Timeline timeline, double[] netKw) =>
        BillCalculator.Bill(tariff.On(timeline), netKw);

    public static Bill Bill(this Tariff tariff, Timeline timeline, Func<LocalDateTime, double> netKw) =>
        tariff.Bill(
            timeline,
            [.. Enumerable.Range(0, timeline.Count).Select(step => netKw(timeline.LocalStartOf(step)))]
        );

    /// <summary>The last column of a real data file.</summary>
    public static double[] RealColumn(string path) =>
        [
            .. File.ReadLines(Checkout.RealData(path))
                .Skip(1)
                .Select(line => double.Parse(line.Split(',')[^1], CultureInfo.InvariantCulture)),
        ];

    /// <summary>A URDB schedule with the same hours in every month.</summary>
    public static string Schedule(Func<int, int> periodOfHour) =>
        $"[{string.Join(',', Enumerable.Repeat($"[{string.Join(',', Enumerable.Range(0, 24).Select(periodOfHour))}]", 12))}]";

    /// <summary>A URDB record with one energy period.</summary>
    public static string Urdb(string otherFields = "\"name\": \"test\"", string tiers = """{"rate": 0}""") =>
        $$"""{"energyratestructure": [[{{tiers}}]], "energyweekdayschedule": {{Schedule(_ => 0)}}, "energyweekendschedule": {{Schedule(_ => 0)}}, {{otherFields}}}""";
}

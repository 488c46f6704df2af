using System.Text.Json;
using StorageEval.Core.Grids;
using StorageEval.Core.Input;

namespace StorageEval.Data.Grids;

/// <summary>Reads a PGLib-UC file: one bus, hourly periods without dates, and a spinning reserve.</summary>
internal static class PglibCase
{
    private const string Reserve = "spinning";
    private const int MaxPeriods = 744;

    private static readonly string[] Keys =
    [
        "time_periods",
        "demand",
        "reserves",
        "thermal_generators",
        "renewable_generators",
    ];

    public static GridFile Read(string text, string file, Findings findings)
    {
        using var document = Parse(text, file);
        var root = new Member(document.RootElement, new Place(file));
        if (!document.RootElement.TryGetProperty("thermal_generators", out _))
            throw new InputException(
                root.Place,
                "this JSON is not a PGLib-UC case, which has 'time_periods', 'demand' and 'thermal_generators'."
            );
        foreach (var key in root.Named().Select(member => member.Name).Except(Keys))
            findings.Warn(
                $"{Path.GetFileName(file)}: {Spelling.Quote(key)} is not a key of PGLib-UC, and is not used."
            );
        var periods = root["time_periods"].Number(1, MaxPeriods);
        List<GridSeries> series = [];

        var grid = new GridBuilder([(new Bus("system", Hourly(root["demand"])), root.Place)], findings);
        if (document.RootElement.TryGetProperty("reserves", out _))
            grid.Add(new ReserveProduct(Reserve, IsUp: true, Hourly(root["reserves"]), [0]), root.Place);
        foreach (var (name, unit) in root["thermal_generators"].Named())
            AddGenerator(grid, name, unit);
        foreach (
            var (name, plant) in document.RootElement.TryGetProperty("renewable_generators", out _)
                ? root["renewable_generators"].Named()
                : []
        )
        {
            grid.Add(
                new Renewable(
                    name,
                    0,
                    "Renewables",
                    Hourly(plant["power_output_minimum"]),
                    Hourly(plant["power_output_maximum"])
                ),
                plant.Place
            );
            if (series[^2].Values.Zip(series[^1].Values).Any(hour => hour.First > hour.Second + 1e-6))
                throw new InputException(plant.Place, "the minimum output is above the maximum in some period.");
        }

        return new GridFile(grid.Build(null, root.Place), [.. series]);

        Profile Hourly(Member list)
        {
            double[] values = [.. list.Items().Select(item => item.Mw())];
            if (values.Length != periods)
                throw new InputException(
                    list.Place,
                    $"there are {values.Length:N0} values, but 'time_periods' is {periods}."
                );
            series.Add(new GridSeries(3600, values));
            return new Profile(1, series.Count - 1);
        }
    }

    private static JsonDocument Parse(string text, string file)
    {
        try
        {
            return JsonDocument.Parse(
                text,
                new JsonDocumentOptions
                {
                    AllowTrailingCommas = true,
                    CommentHandling = JsonCommentHandling.Skip,
                    AllowDuplicateProperties = false,
                }
            );
        }
        catch (JsonException fault)
        {
            throw new InputException(
                new Place(file, (int)(fault.LineNumber + 1 ?? 0)),
                $"the JSON is not valid: {fault.Message}"
            );
        }
    }

    private static void AddGenerator(GridBuilder grid, string name, Member unit)
    {
        var (minMw, rampUp, rampDown) = (
            unit["power_output_minimum"].Mw(),
            unit["ramp_up_limit"].Mw(),
            unit["ramp_down_limit"].Mw()
        );
        var isOn = unit["unit_on_t0"].Flag();
        var generator = new Generator(
            name,
            0,
            [
                .. unit["piecewise_production"]
                    .Items()
                    .Select(point => new CostPoint(
                        point["mw"].Mw(),
                        point["cost"].Number(-GridBuilder.MaxCost, GridBuilder.MaxCost)
                    )),
            ]
        )
        {
            Starts =
            [
                .. unit["startup"]
                    .Items()
                    .Select(start => new StartCost(start["lag"].Hours(), start["cost"].Number(0, GridBuilder.MaxCost))),
            ],
            MinUpHours = unit["time_up_minimum"].Hours(),
            MinDownHours = unit["time_down_minimum"].Hours(),
            RampUpMwPerHour = rampUp,
            RampDownMwPerHour = rampDown,

            // In PGLib-UC's model the ramp limits hold in the steps of a start and a stop too.
            StartLimitMw = Math.Min(unit["ramp_startup_limit"].Mw(), minMw + rampUp),
            StopLimitMw = Math.Min(unit["ramp_shutdown_limit"].Mw(), minMw + rampDown),
            MustRun = unit["must_run"].Flag(),
            Reserves = [Reserve],
            Initial = new UnitState(
                isOn,
                unit[isOn ? "time_up_t0" : "time_down_t0"].Hours(),
                isOn ? unit["power_output_t0"].Mw() : 0
            ),
        };
        grid.Add(generator, minMw, unit["power_output_maximum"].Mw(), unit.Place);
    }

    /// <summary>A JSON value that knows where it stands.</summary>
    private readonly record struct Member(JsonElement Value, Place Place)
    {
        public Member this[string key] =>
            Value.ValueKind == JsonValueKind.Object && Value.TryGetProperty(key, out var value)
                ? Child(value, key)
                : throw new InputException(Place, $"'{key}' is missing.");

        public double Number(double min, double max) =>
            Value.ValueKind == JsonValueKind.Number
            && Value.TryGetDouble(out var number)
            && number >= min
            && number <= max
                ? number
                : throw Unexpected($"a number from {min:N0} to {max:N0}");

        public double Mw() => Number(0, GridBuilder.MaxMw);

        public double Hours() => Number(0, UnitState.LongAgoHours);

        public bool Flag() =>
            Value.GetRawText() switch
            {
                "1" or "1.0" or "true" => true,
                "0" or "0.0" or "false" => false,
                _ => throw Unexpected("0 or 1"),
            };

        public IEnumerable<Member> Items()
        {
            var place = Place;
            return Value.ValueKind == JsonValueKind.Array
                ? Value
                    .EnumerateArray()
                    .Select((item, index) => new Member(item, place with { Key = $"{place.Key}[{index}]" }))
                : throw Unexpected("a list");
        }

        public IEnumerable<(string Name, Member Value)> Named()
        {
            var parent = this;
            return Value.ValueKind == JsonValueKind.Object
                ? Value.EnumerateObject().Select(member => (member.Name, parent.Child(member.Value, member.Name)))
                : throw Unexpected("a mapping from names to units");
        }

        private Member Child(JsonElement value, string key) =>
            new(value, Place with { Key = Place.Key.Length == 0 ? key : $"{Place.Key}.{key}" });

        private InputException Unexpected(string expected) =>
            new(Place, $"found {Spelling.Quote(Value.GetRawText())}; expected {expected}.");
    }
}

using System.Collections;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using NodaTime;
using StorageEval.Core.Settings;
using StorageEval.Studies;
using StorageEval.Sweeps;

namespace StorageEval.Cli;

/// <summary>The JSON Schema of scenarios, made from the settings classes, for editors to complete and check keys with.</summary>
internal sealed class ScenarioSchema
{
    public const string FileName = "storageeval.schema.json";

    // A sweep's values may be of any shape, so it has no settings class.
    private const string SweepSchema = """
        {
          "description": "Runs the scenario for many values of its keys.",
          "type": "object",
          "additionalProperties": false,
          "properties": {
            "grid": { "description": "For each key, a list of values.", "type": "object", "additionalProperties": { "type": "array" } },
            "cases": {
              "type": "array",
              "items": { "type": "object", "additionalProperties": false, "properties": { "name": { "type": ["string", "number"] }, "set": { "type": "object" } } }
            },
            "seeds": { "type": "array", "items": { "type": "integer" } },
            "compare": { "description": "The total to chart.", "type": "string" }
          }
        }
        """;

    private static readonly JsonSerializerOptions Readable = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly KeyDescriptions _descriptions = new();
    private readonly SortedDictionary<string, JsonNode?> _definitions = new(StringComparer.Ordinal)
    {
        [Sweep.Key] = JsonNode.Parse(SweepSchema),
    };

    /// <summary>One line for each study and section, which keeps the file short and its changes easy to review.</summary>
    public static string Text()
    {
        var schema = new ScenarioSchema();
        var studies = StudyCatalog
            .SettingsTypes.Select(study => $"    {schema.Study(study.Key, study.Value).ToJsonString(Readable)}")
            .ToList();
        var definitions = schema._definitions.Select(definition =>
            $"    \"{definition.Key}\": {definition.Value!.ToJsonString(Readable)}"
        );
        return $$"""
            {
              "$schema": "http://json-schema.org/draft-07/schema#",
              "title": "StorageEval scenario, format 1",
              "type": "object",
              "required": ["study"],
              "properties": {"study":{"enum":{{JsonSerializer.Serialize(StudyCatalog.SettingsTypes.Keys)}} } },
              "allOf": [
            {{string.Join(",\n", studies)}}
              ],
              "definitions": {
            {{string.Join(",\n", definitions)}}
              }
            }

            """;
    }

    private static JsonObject Reference(string name) => new() { ["$ref"] = $"#/definitions/{name}" };

    private static JsonObject AnyOf(params IEnumerable<JsonNode> forms) =>
        new() { ["anyOf"] = new JsonArray([.. forms]) };

    private static string NameOf(Type type) =>
        string.Join(
            '.',
            [
                type.Namespace!.Split('.')[^1],
                type.Name.Split('`')[0],
                .. type.GenericTypeArguments.Select(argument => argument.Name),
            ]
        );

    private static JsonObject Number(string type, BoundsAttribute? bounds) =>
        bounds is null
            ? new() { ["type"] = type }
            : new()
            {
                ["type"] = type,
                [bounds.AboveMin ? "exclusiveMinimum" : "minimum"] = bounds.Min,
                ["maximum"] = bounds.Max,
            };

    /// <summary>Editors offer the spelling with hyphens, and accept the one with underscores as the binder does.</summary>
    private static JsonObject Choice(Type type)
    {
        string[] names = [.. Enum.GetValues(type).Cast<Enum>().Select(SettingKey.NameOf)];
        var offered = new JsonObject { ["enum"] = new JsonArray([.. names.Select(name => (JsonNode)name)]) };
        var others = string.Join('|', names.Where(name => name.Contains('-')).Select(name => name.Replace('-', '_')));
        return others.Length == 0
            ? offered
            : AnyOf(offered, new JsonObject { ["type"] = "string", ["pattern"] = $"^({others})$" });
    }

    private static JsonValue? Default(object? value)
    {
        if (value is null or Section or IList or IDictionary)
            return null;
        if (value is bool flag)
            return JsonValue.Create(flag);
        var written = SettingValues.Format(value);
        return written.Number is { } number ? JsonValue.Create(number) : JsonValue.Create(written.Text);
    }

    private JsonObject Study(string name, Type settings)
    {
        var keys = Mapping(settings);
        keys["properties"]![Sweep.Key] = Reference(Sweep.Key);
        _definitions[name] = keys;
        return new()
        {
            ["if"] = new JsonObject
            {
                ["required"] = new JsonArray("study"),
                ["properties"] = new JsonObject { ["study"] = new JsonObject { ["const"] = name } },
            },
            ["then"] = Reference(name),
        };
    }

    private JsonObject Mapping(Type section)
    {
        var (keys, defaults) = (SettingKey.Of(section), Activator.CreateInstance(section));
        var properties = new JsonObject(
            keys.SelectMany(
                key => key.Spellings,
                (key, name) =>
                    KeyValuePair.Create(
                        name,
                        (JsonNode?)Key(key, key.IsRequired ? null : key.Property.GetValue(defaults))
                    )
            )
        );
        var mapping = new JsonObject
        {
            ["type"] = "object",
            ["additionalProperties"] = false,
            ["properties"] = properties,
        };
        if (keys.Any(key => key.IsRequired))
            mapping["required"] = new JsonArray([
                .. keys.Where(key => key.IsRequired).Select(key => (JsonNode)key.Name),
            ]);
        return mapping;
    }

    private JsonObject Key(SettingKey key, object? initial)
    {
        var schema = Value(key.ValueType, key.Bounds);

        // In this draft, whatever stands beside a reference is ignored.
        if (_descriptions.Of(key.Property) is { } description)
            (schema = schema.ContainsKey("$ref") ? new() { ["allOf"] = new JsonArray(schema) } : schema)[
                "description"
            ] = description;
        if (Default(initial) is { } value)
            schema["default"] = value;
        return schema;
    }

    private JsonObject Value(Type type, BoundsAttribute? bounds) =>
        type switch
        {
            _ when type.IsSubclassOf(typeof(Section)) => Definition(type),
            _ when type.IsAssignableTo(typeof(IList)) => AnyOf(
                new JsonObject { ["type"] = "array", ["items"] = Value(type.GenericTypeArguments[0], bounds) },
                Value(type.GenericTypeArguments[0], bounds)
            ),
            _ when type.IsAssignableTo(typeof(IDictionary)) => new()
            {
                ["type"] = "object",
                ["additionalProperties"] = Value(type.GenericTypeArguments[1], bounds),
            },
            _ when type.IsEnum => Choice(type),
            _ when type == typeof(double) => Number("number", bounds),
            _ when type == typeof(int) || type == typeof(long) => Number("integer", bounds),
            _ when type == typeof(bool) => new() { ["type"] = "boolean" },
            _ when type == typeof(string) => new() { ["type"] = new JsonArray("string", "number") },
            _ when type == typeof(LocalDate) => new() { ["type"] = "string", ["pattern"] = @"^\d{4}-\d\d-\d\d$" },
            _ => new() { ["type"] = "string" },
        };

    /// <summary>A shorthand stands only for what is not a mapping.</summary>
    private JsonObject Definition(Type type)
    {
        var name = NameOf(type);
        if (_definitions.TryAdd(name, null))
        {
            JsonNode[] shorthands =
            [
                .. SettingKey.Of(type).Where(key => key.IsShorthand).Select(key => Value(key.ValueType, key.Bounds)),
            ];
            _definitions[name] =
                shorthands.Length == 0
                    ? Mapping(type)
                    : new JsonObject
                    {
                        ["if"] = new JsonObject { ["type"] = "object" },
                        ["then"] = Mapping(type),
                        ["else"] = AnyOf(shorthands),
                    };
        }

        return Reference(name);
    }
}

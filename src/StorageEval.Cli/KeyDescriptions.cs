using System.Reflection;
using System.Xml.Linq;
using StorageEval.Core.Settings;

namespace StorageEval.Cli;

/// <summary>The comments on the settings' properties, from the documentation files that the build puts beside the assemblies.</summary>
internal sealed class KeyDescriptions
{
    private readonly Dictionary<Assembly, ILookup<string, XElement>> _members = [];

    public string? Of(PropertyInfo property)
    {
        var owner = property.DeclaringType!.IsGenericType
            ? property.DeclaringType.GetGenericTypeDefinition()
            : property.DeclaringType;
        if (!_members.TryGetValue(owner.Assembly, out var members))
            _members[owner.Assembly] = members = XDocument
                .Load(Path.ChangeExtension(owner.Assembly.Location, ".xml"))
                .Descendants("member")
                .ToLookup(member => (string)member.Attribute("name")!);
        return members[$"P:{owner.FullName}.{property.Name}"].FirstOrDefault()?.Element("summary") is { } summary
            ? string.Join(
                ' ',
                string.Concat(summary.Nodes().Select(Text)).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            )
            : null;
    }

    private static string Text(XNode node) =>
        node switch
        {
            XElement element when element.Attribute("cref") is { } member => SettingKey.NameOf(
                member.Value.Split('(')[0].Split('.')[^1]
            ),
            XElement element => element.Value,
            XText text => text.Value,
            _ => "",
        };
}

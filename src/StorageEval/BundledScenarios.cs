using System.Text;
using StorageEval.Core.Input;

namespace StorageEval;

/// <summary>The examples under <c>scenarios/</c>, which the build embeds.</summary>
internal static class BundledScenarios
{
    private static readonly ILookup<string, (string Resource, string Name)> Examples = typeof(BundledScenarios)
        .Assembly.GetManifestResourceNames()
        .Order(StringComparer.Ordinal)
        .Select(resource => (Resource: resource, Parts: resource.Split('/', '\\')))
        .ToLookup(file => file.Parts[0], file => (file.Resource, file.Parts[1]));

    public static IEnumerable<string> Names => Examples.Select(example => example.Key);

    /// <summary>Writes a study's example and its data, and returns the files' names. Never replaces a file.</summary>
    /// <param name="study">A folder of the examples.</param>
    /// <param name="folder">Where its files go.</param>
    /// <param name="schemaFile">What each scenario tells editors to check it with.</param>
    public static IReadOnlyList<string> Write(string study, string folder, string schemaFile)
    {
        if (!Examples.Contains(study))
            throw new InputException(
                new Place("new"),
                $"unknown study {Spelling.Quote(study)}; expected one of: {string.Join(", ", Names)}."
            );

        var findings = new Findings();
        foreach (var (_, name) in Examples[study].Where(file => Path.Exists(Path.Combine(folder, file.Name))))
            findings.Refuse(new Place(name), "this file already exists; move it, or use an empty folder.");
        findings.ThrowIfRefused();

        foreach (var (resource, name) in Examples[study])
        {
            using var source = typeof(BundledScenarios).Assembly.GetManifestResourceStream(resource)!;
            using var target = new FileStream(Path.Combine(folder, name), FileMode.CreateNew);
            if (Path.GetExtension(name) == ".yaml")
                target.Write(Encoding.UTF8.GetBytes($"# yaml-language-server: $schema={schemaFile}\n"));
            source.CopyTo(target);
        }

        return [.. Examples[study].Select(file => file.Name)];
    }
}

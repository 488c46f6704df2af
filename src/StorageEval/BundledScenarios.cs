using StorageEval.Core.Input;

namespace StorageEval;

/// <summary>The examples under <c>scenarios/</c>, which the build embeds.</summary>
internal static class BundledScenarios
{
    /// <summary>Writes a study's example and its data, and returns the files' names. Never replaces a file.</summary>
    public static IReadOnlyList<string> Write(string study, string folder)
    {
        var assembly = typeof(BundledScenarios).Assembly;
        var examples = assembly.GetManifestResourceNames()
            .Order(StringComparer.Ordinal)
            .Select(resource => (Resource: resource, Parts: resource.Split('/', '\\')))
            .ToLookup(file => file.Parts[0], file => (file.Resource, Name: file.Parts[1]));
        if (!examples.Contains(study))
            throw new InputException(new Place("new"), $"unknown study {Spelling.Quote(study)}; expected one of: {string.Join(", ", examples.Select(example => example.Key))}.");

        var findings = new Findings();
        foreach (var (_, name) in examples[study].Where(file => Path.Exists(Path.Combine(folder, file.Name))))
            findings.Refuse(new Place(name), "this file already exists; move it, or use an empty folder.");
        findings.ThrowIfRefused();

        foreach (var (resource, name) in examples[study])
        {
            using var source = assembly.GetManifestResourceStream(resource)!;
            using var target = new FileStream(Path.Combine(folder, name), FileMode.CreateNew);
            source.CopyTo(target);
        }

        return [.. examples[study].Select(file => file.Name)];
    }
}

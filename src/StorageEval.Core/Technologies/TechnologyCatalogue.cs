using StorageEval.Core.Input;

namespace StorageEval.Core.Technologies;

/// <summary>The technologies that a scenario can name.</summary>
internal sealed class TechnologyCatalogue
{
    private readonly OrderedDictionary<string, Technology> _entries = new(StringComparer.OrdinalIgnoreCase);

    private TechnologyCatalogue(IEnumerable<Technology> entries)
    {
        foreach (var entry in entries)
            _entries.Add(entry.Name, entry);
    }

    public static TechnologyCatalogue BuiltIn { get; } = new(PublishedTechnologies.All);

    public IEnumerable<Technology> Entries => _entries.Values;

    public Technology? Find(string name) => _entries.GetValueOrDefault(name);

    public Technology Get(string name, Place place) => Find(name) ?? throw Unknown(name, place);

    /// <summary>The refusal of a name that is not here.</summary>
    public InputException Unknown(string name, Place place)
    {
        var advice = Spelling.Nearest(name, _entries.Keys) is { } nearest
            ? $"Did you mean '{nearest}'?"
            : $"The catalogue has {string.Join(", ", _entries.Keys.Take(60))}.";
        return new InputException(
            place,
            $"unknown technology {Spelling.Quote(name)}. {advice} Your own go under 'technologies'."
        );
    }

    /// <summary>This catalogue and the user's entries, each of which may be based on any before it.</summary>
    public TechnologyCatalogue With(IEnumerable<Technology> additions, Findings findings)
    {
        var extended = new TechnologyCatalogue(Entries);
        foreach (var written in additions)
            findings.Attempt(() => extended.Add(written));
        return extended;
    }

    private Technology Add(Technology written)
    {
        var basis = written.BasedOn is null ? null : Get(written.BasedOn, written.PlaceOf(nameof(written.BasedOn)));
        var entry = written.Over(basis);
        entry.Source = written.Source ?? (basis is null ? null : $"the scenario's changes to {basis.Name}");
        if ((entry.MinSoc ?? 0) >= (entry.MaxSoc ?? 1))
            throw new InputException(
                written.Place,
                $"technology {Spelling.Quote(entry.Name)}: min_soc {entry.MinSoc ?? 0} must be below max_soc {entry.MaxSoc ?? 1}."
            );
        return _entries.TryAdd(entry.Name, entry)
            ? entry
            : throw new InputException(
                written.PlaceOf(nameof(written.Name)),
                $"the catalogue already has {Spelling.Quote(entry.Name)}; choose a new name, and use 'based_on' to start from that entry."
            );
    }
}

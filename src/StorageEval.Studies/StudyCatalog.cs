using StorageEval.Studies.Market;

namespace StorageEval.Studies;

/// <summary>The one place where a study is registered.</summary>
internal static class StudyCatalog
{
    /// <summary>Each study's scenario type, by the value of <c>study</c>.</summary>
    public static IReadOnlyDictionary<string, Type> SettingsTypes { get; } = new Dictionary<string, Type>
    {
        ["market"] = typeof(MarketScenario),
    };
}

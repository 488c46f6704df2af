using System.Text.Json.Nodes;
using StorageEval.Markets;
using StorageEval.Markets.Auditing;

namespace StorageEval.Studies.Common.Trading;

/// <summary>The parts of a summary that every study of a market has.</summary>
internal static class TradingSummary
{
    public const string FailedAudit = "The run stopped at the first day that failed its audit. Do not use its figures.";

    public static string Describe(MarketSetup setup) =>
        $"{MarketNotes.Counted(setup.Assets().Count(), "asset")} {Span(setup)}";

    public static string Span(MarketSetup setup)
    {
        var delivery = setup.DeliveryTimeline();
        var first = delivery.LocalStartOf(0).Date;
        var last = delivery.LocalStartOf(delivery.Count - 1).Date;
        return $"from {first:uuuu-MM-dd} to {last:uuuu-MM-dd}";
    }

    /// <summary>The largest gap and the rounds of all searches, and of all long plans, if there were any.</summary>
    public static void AddSolve(JsonObject summary, RunChecks checks)
    {
        if (checks.Searches.Count > 0)
        {
            summary["solve"] = new JsonObject
            {
                ["gap"] = checks.Searches.Max(search => search.Gap),
                ["iterations"] = checks.Searches.Sum(search => (long)search.Iterations),
            };
        }

        if (checks.Searches.Sum(search => search.StrategicGain) is > 0 and var gain)
            summary["solve"]!["strategic_gain"] = gain;

        if (checks.LargestPlanGap > 0)
            summary["daily_plans"] = new JsonObject { ["gap"] = checks.LargestPlanGap };

        if (checks.LongPlans.Count > 0)
            summary["plans"] = new JsonObject
            {
                ["count"] = checks.LongPlans.Count,
                ["gap"] = checks.LongPlans.Max(plan => plan.Gap),
            };
    }

    public static JsonObject Json(IEnumerable<(string Name, double Value)> totals) =>
        new(totals.Select(total => KeyValuePair.Create(total.Name, (JsonNode?)total.Value)));
}

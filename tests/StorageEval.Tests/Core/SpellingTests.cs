using StorageEval.Core.Input;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Core;

public sealed class SpellingTests
{
    private const string Guide = "study: benefit-guide\n";

    [Theory]
    [InlineData("price-impact/price-impact", "fleet.plan.", "max_iterations", "max_rounds", "fleet.plan.horizon=week")]
    [InlineData("microgrid/microgrid", "present_value.", "project_years", "years")]
    [InlineData("sizing/average-days", "average_days.", "project_years", "years")]
    [InlineData("renewable-mix/renewable-mix", "costs.", "project_years", "years")]
    [InlineData("peak-shaving/peak-shaving", "costs.", "project_years", "life_years")]
    [InlineData("benefit-guide/benefit-guide", "", "project_years", "life_years")]
    public void A_key_takes_the_name_that_other_studies_give_it_and_is_written_under_its_own(
        string scenario,
        string section,
        string common,
        string own,
        params string[] needed
    )
    {
        var resolved = Resolved(common);

        Assert.Equal(Resolved(own), resolved);
        Assert.Matches($@"\b{own}: 7\n", resolved);

        string Resolved(string key) =>
            Scenario
                .Load(Path.Combine(Checkout.Root, "scenarios", $"{scenario}.yaml"), [.. needed, $"{section}{key}=7"])
                .Submission.ResolvedYaml;
    }

    [Theory]
    [InlineData("life_years", "project_years")]
    [InlineData("project_years", "life_years")]
    public void An_override_replaces_either_spelling_but_a_file_may_not_have_both(string written, string other)
    {
        Assert.Contains("\nlife_years: 7\n", Parse($"{written}: 3", $"{other}=7").Submission.ResolvedYaml);
        Assert.Contains(
            "sweep.grid",
            Assert
                .Throws<InputException>(() => Parse($"{written}: 3\nsweep: {{grid: {{{other}: [7, 0]}} }}"))
                .Problems.Single()
                .Place.Key
        );
        Assert.Contains(
            "are the same key",
            Assert.Throws<InputException>(() => Parse($"{written}: 3\n{other}: 7")).Message
        );

        static Scenario Parse(string keys, params string[] overrides) =>
            Scenario.Parse(Guide + keys, Checkout.Root, overrides, null);
    }
}

using StorageEval.Core.Input;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Core;

public sealed class SpellingTests
{
    [Theory]
    [InlineData("price-impact", "fleet.plan.", "max_iterations", "max_rounds", "fleet.plan.horizon=week")]
    public void A_key_takes_the_name_that_other_studies_give_it_and_is_written_under_its_own(string study, string section, string common, string own, params string[] needed)
    {
        Assert.Equal(Resolved(own), Resolved(common));
        Assert.Matches($@"\b{own}: 7\n", Resolved(common));
        Assert.Contains($"'{common}' and '{own}' are the same key", Assert.Throws<InputException>(() => Resolved(own, common)).Message);

        string Resolved(params string[] keys) => Scenario.Load(
            Path.Combine(Checkout.Root, "scenarios", study, $"{study}.yaml"), [.. needed, .. keys.Select(key => $"{section}{key}=7")]).Submission.ResolvedYaml;
    }
}

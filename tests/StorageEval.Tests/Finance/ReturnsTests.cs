using StorageEval.Core.Finance;

namespace StorageEval.Tests.Finance;

public class ReturnsTests
{
    [Theory]
    [InlineData(0.10, 10, 6.144567)]
    [InlineData(0.05, 13, 9.393573)]
    [InlineData(0.15, 10, 5.018769)]
    [InlineData(0, 13, 13)]
    public void Annuity_factors_are_the_published_ones(double rate, int years, double factor) =>
        Assert.Equal(factor, Discounting.Annuity(rate, years), 1e-6);

    [Fact]
    public void Rates_match_the_examples_in_Excels_manual()
    {
        Assert.Equal(0.0866, Returns.Of([-70_000, 12_000, 15_000, 18_000, 21_000, 26_000], 0.1, 0.1).Irr!.Value, 5e-5);
        Assert.Equal(-0.0212, Returns.Of([-70_000, 12_000, 15_000, 18_000, 21_000], 0.1, 0.1).Irr!.Value, 5e-5);
        Assert.Equal(
            0.1261,
            Returns.Of([-120_000, 39_000, 30_000, 21_000, 37_000, 46_000], 0.1, 0.12).Mirr!.Value,
            5e-5
        );
    }

    [Fact]
    public void Both_rates_are_reported_where_there_are_two()
    {
        var returns = Returns.Of([-100, 230, -132], 0.15, 0.05);

        Assert.Equal([0.1, 0.2], returns.Irrs.Select(rate => Math.Round(rate, 10)));
        Assert.Null(returns.Irr);
        Assert.Contains("10%, 20%", returns.IrrNote);
    }

    [Theory]
    [InlineData(new double[] { 0, 5, 5 }, "nothing is invested")]
    [InlineData(new double[] { -5, -1, 0 }, "no year has a net gain")]
    [InlineData(new double[] { -100, 230, -140 }, "negative at every rate")]
    public void No_rate_comes_with_a_reason(double[] flows, string reason)
    {
        var returns = Returns.Of(flows, 0.1, 0.1);

        Assert.Empty(returns.Irrs);
        Assert.Contains(reason, returns.IrrNote);
    }

    [Fact]
    public void A_rate_that_only_touches_zero_is_found() =>
        Assert.Equal(0.1, Assert.Single(InternalRates.Of([-100, 220, -121])), 1e-9);

    [Fact]
    public void Every_planted_rate_is_found()
    {
        var random = new Random(23);
        for (var trial = 0; trial < 200; trial++)
        {
            double[] planted =
            [
                .. Enumerable.Range(-8, 30).Where(_ => random.Next(8) == 0).Take(5).Select(tenths => tenths / 10.0),
            ];

            // Positive flows have no rate; each factor (1 - (1 + rate) x) adds exactly one.
            double[] flows = [.. Enumerable.Range(0, random.Next(1, 90)).Select(_ => 1 + random.NextDouble())];
            foreach (var rate in planted)
                flows = [.. flows.Append(0).Zip(flows.Prepend(0), (now, before) => now - ((1 + rate) * before))];

            Assert.Equal(planted, InternalRates.Of(flows), (expected, found) => Math.Abs(expected - found) < 1e-6);
        }
    }

    [Fact]
    public void Payback_is_not_claimed_until_a_replacement_is_earned_back()
    {
        Assert.Equal(2.5, Returns.Of([-100, 40, 40, 40, 40], 0.1, 0.1).PaybackYears);
        Assert.Equal(4, Returns.Of([-100, 40, 40, 40, 40], 0.1, 0.1).DiscountedPaybackYear);
        Assert.Equal(3.5, Returns.Of([-100, 60, 60, -50, 60], 0.1, 0.1).PaybackYears);
        Assert.Null(Returns.Of([-100, 60, 60, -50], 0.1, 0.1).PaybackYears);
    }
}

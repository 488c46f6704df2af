using StorageEval.Core.Tariffs;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Retail;

/// <summary>
/// A month's energy charge. Blocks fill with the energy of all periods, which share each block in proportion. That is
/// linear between kinks only if every period's prices take the same steps; otherwise this is its tangent at the
/// expected shares.
/// </summary>
internal sealed class EnergyCost(BillingMonth month, Piecewise kinks)
{
    // Price steps are differences, so equal ones may differ by rounding beyond this many decimals.
    private const int PriceDecimals = 10;

    private readonly int[] _periods =
    [
        .. Enumerable.Range(0, month.Energy.Length).Where(period => month.Energy[period].Occurs),
    ];

    /// <summary>Whether all periods' prices take the same steps at the same limits.</summary>
    public bool IsExact => _periods.All(period => Rounded(period).SequenceEqual(Rounded(_periods[0])));

    /// <param name="billedKwh">By period.</param>
    /// <param name="totalKwh">Their sum.</param>
    /// <param name="expectedKwh">By period, if storage stays idle.</param>
    /// <param name="billingKw">What sizes blocks of kWh per kW.</param>
    public Linear Of(Bounded[] billedKwh, Bounded totalKwh, double[] expectedKwh, Bounded billingKw)
    {
        var cost = new Linear();
        var expectedTotalKwh = expectedKwh.Sum();
        var meanSteps = new OrderedDictionary<EnergyBlock, double>();
        foreach (var period in _periods)
        {
            var share = expectedTotalKwh > 0 ? expectedKwh[period] / expectedTotalKwh : 1.0 / _periods.Length;
            var premium = 0.0;
            foreach (var (limit, step) in PriceSteps(period))
            {
                meanSteps[limit] = meanSteps.GetValueOrDefault(limit) + (share * step);
                var shareBelowLimit =
                    expectedTotalKwh > 0 ? Math.Min(1, limit.LimitKwh(billingKw.High) / expectedTotalKwh) : 1;
                premium += step * shareBelowLimit;
            }

            cost.Add(billedKwh[period].Value, month.Energy[period].Blocks[^1].PricePerKwh);

            // The tangent's term for a change in this period's share of the blocks.
            if (premium != 0 && !IsExact)
                cost.Add(billedKwh[period].Value, premium).Add(totalKwh.Value, -premium * share);
        }

        foreach (var (limit, step) in meanSteps)
            cost.Add(kinks.PriceOfLeast(step, [totalKwh, .. LimitsKwh(limit, billingKw)]));
        return cost;
    }

    private static IEnumerable<Bounded> LimitsKwh(EnergyBlock limit, Bounded billingKw)
    {
        if (double.IsFinite(limit.UpToKwh))
            yield return limit.UpToKwh;
        if (limit.DependsOnDemand)
            yield return billingKw.Times(limit.UpToKwhPerKw);
    }

    /// <summary>Each block's end, and by how much the price falls there.</summary>
    private IEnumerable<(EnergyBlock Limit, double Step)> PriceSteps(int period)
    {
        var blocks = month.Energy[period].Blocks;
        foreach (var (block, next) in blocks.Zip(blocks.Skip(1)))
        {
            // Without its price, a block equals those of other periods that end at the same limit.
            var limit = block with { PricePerKwh = 0 };
            yield return (limit, block.PricePerKwh - next.PricePerKwh);
        }
    }

    private IEnumerable<(EnergyBlock, double)> Rounded(int period) =>
        PriceSteps(period).Select(step => (step.Limit, Math.Round(step.Step, PriceDecimals)));
}

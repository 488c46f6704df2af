using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Services;

/// <summary>The rules of symmetric regulation.</summary>
/// <param name="MinScore">The least share of the signal that must be followed in each step.</param>
/// <param name="SustainHours">How long the whole award must be able to last, each way.</param>
/// <param name="SettlesEnergy">Whether the energy that the response moves is bought and sold.</param>
internal sealed record RegulationTerms(double MinScore, double SustainHours, bool SettlesEnergy);

/// <summary>Regulation over a whole period. The performance price is paid <c>MileageRatios</c> times.</summary>
[StoredName("regulation")]
internal sealed record RegulationInput(
    RegulationTerms Terms,
    SignalMeans[] Signal,
    double[] Prices,
    double[] PerformancePrices,
    double[] MileageRatios,
    double PriceImpact = 0
) : IServiceInput
{
    /// <inheritdoc cref="RegulationService.Clipped"/>
    public (ClippedMeans Up, ClippedMeans Down)[]? Clipped { get; init; }

    public string Name => RegulationService.Account;

    public bool JoinsAssets => PriceImpact > 0;

    public double PerformancePay(int step) => PerformancePrices[step] * MileageRatios[step];

    public IService For(int first, int count)
    {
        var steps = first..(first + count);
        return new RegulationService(
            Terms,
            Signal[steps],
            Prices[steps],
            [.. Enumerable.Range(first, count).Select(PerformancePay)],
            PriceImpact
        )
        {
            Clipped = Clipped?[steps],
        };
    }

    public IServiceInput Repriced(Repricing change) =>
        this with
        {
            Prices = change(Name, Prices),
            PerformancePrices = change(RegulationService.PerformanceAccount, PerformancePrices),
        };
}

/// <summary>
/// Symmetric regulation that follows a signal, paid per MW and hour for its award and again for award times score.
/// A response that never overshoots or opposes the signal matters only through its upward and downward totals, so two
/// variables a step stand exactly for all the samples (after Vejdan 2020, chapter 5).
/// </summary>
internal sealed class RegulationService(
    RegulationTerms terms,
    SignalMeans[] signal,
    double[] prices,
    double[] performancePrices,
    double priceImpact = 0
) : IService
{
    public const string Account = "regulation";
    public const string PerformanceAccount = "regulation_performance";
    public const string FollowedUp = "regulation followed up";
    public const string FollowedDown = "regulation followed down";
    public const string PeakUp = "regulation peak up";
    public const string PeakDown = "regulation peak down";

    /// <summary>Needed only under a limit on the response's peaks, which then become decisions.</summary>
    public (ClippedMeans Up, ClippedMeans Down)[]? Clipped { get; init; }

    /// <summary>By store, then step.</summary>
    public Variable[][] AwardMw { get; private set; } = [];

    /// <summary>The award times the share of the upward signal that is followed; by store, then step.</summary>
    public Variable[][] FollowedUpMw { get; private set; } = [];

    /// <summary>The award times the share of the downward signal that is followed; by store, then step.</summary>
    public Variable[][] FollowedDownMw { get; private set; } = [];

    /// <summary>The award times its score. A signal that asks for nothing is followed perfectly.</summary>
    public Linear ScoredMw(int store, int step)
    {
        var (up, down) = signal[step];
        var asksForResponse = up + down > 0;
        if (!asksForResponse)
            return AwardMw[store][step];
        return (FollowedUpMw[store][step] * up + FollowedDownMw[store][step] * down) / (up + down);
    }

    public void AddTo(DispatchModel model)
    {
        AwardMw = NewPowers(model, Account);
        FollowedUpMw = NewPowers(model, FollowedUp);
        FollowedDownMw = NewPowers(model, FollowedDown);
        for (var step = 0; step < model.Steps; step++)
        {
            foreach (var store in model.Stores)
                Follow(model.Program, store, step);
            model.Ledger.Sell(
                Account,
                step,
                new Quote(prices, step, priceImpact),
                model.StepHours,
                [.. AwardMw.Select((awards, store) => new Offer(store, awards[step]))]
            );
            model.Ledger.Sell(
                PerformanceAccount,
                step,
                new Quote(performancePrices, step),
                model.StepHours,
                [.. model.Stores.Select(store => new Offer(store.Index, ScoredMw(store.Index, step)))]
            );
        }

        if (Clipped is not null)
            AddPeaks(model, Clipped);
    }

    private static Variable[][] NewPowers(DispatchModel model, string reading)
    {
        Variable[][] powers =
        [
            .. model.Stores.Select(store =>
                store.AddPowers(model.Steps, Math.Min(store.Asset.ChargeMw, store.Asset.DischargeMw))
            ),
        ];
        model.Report(reading, powers);
        return powers;
    }

    /// <summary>A response that peaks at m can move no more than the mean of min(award × signal, m).</summary>
    private void AddPeaks(DispatchModel model, (ClippedMeans Up, ClippedMeans Down)[] clipped)
    {
        var peakUpMw = NewPowers(model, PeakUp);
        var peakDownMw = NewPowers(model, PeakDown);
        foreach (var (index, store) in model.Stores.Index())
        {
            for (var step = 0; step < model.Steps; step++)
            {
                var upMw = FollowedUpMw[index][step] * signal[step].Up;
                var downMw = FollowedDownMw[index][step] * signal[step].Down;
                foreach (var (atZero, slope) in clipped[step].Up.Chords())
                    model.Program.AddAtMost(upMw, AwardMw[index][step] * atZero + peakUpMw[index][step] * slope);
                foreach (var (atZero, slope) in clipped[step].Down.Chords())
                    model.Program.AddAtMost(downMw, AwardMw[index][step] * atZero + peakDownMw[index][step] * slope);
                store.SwingUpMw.Add(step, peakUpMw[index][step] - (upMw - downMw));
                store.SwingDownMw.Add(step, peakDownMw[index][step] + (upMw - downMw));
            }
        }
    }

    private void Follow(MathProgram program, StoreModel store, int step)
    {
        var awardMw = AwardMw[store.Index][step];
        var upMw = FollowedUpMw[store.Index][step];
        var downMw = FollowedDownMw[store.Index][step];
        program.AddAtMost(upMw, awardMw);
        program.AddAtMost(downMw, awardMw);
        program.AddAtLeast(ScoredMw(store.Index, step), awardMw * terms.MinScore);

        // A store that never charges as it discharges keeps this anyway, but its relaxation would not.
        var asset = store.Asset;
        var chargeShare = store.ChargeMw[step] / asset.ChargeMw;
        var dischargeShare = store.DischargeMw[step] / asset.DischargeMw;
        var awardShare = awardMw / Math.Max(asset.ChargeMw, asset.DischargeMw);
        program.AddAtMost(chargeShare + dischargeShare + awardShare, 1);

        store.PromiseUp(step, awardMw, terms.SustainHours);
        store.PromiseDown(step, awardMw, terms.SustainHours);
        store.DeployedUpMw.Add(step, upMw, signal[step].Up);
        store.DeployedDownMw.Add(step, downMw, signal[step].Down);
        if (!terms.SettlesEnergy)
            store.UnsettledMw.Add(step, upMw * signal[step].Up - downMw * signal[step].Down);
    }
}

using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Markets.Supply.Grid.Storage;

namespace StorageEval.Markets.Supply.Grid.Trials;

/// <summary>
/// Finds schedules from which no strategic owner gains by changing its own. Owners take turns, starting from the
/// competitive outcome. Each weighs standing idle, competing, and its best reply to the residual supply, and judges each
/// by what a full clearing would pay it. Competitive owners answer in that clearing; other strategic ones do not.
/// </summary>
internal sealed class StrategicSearch
{
    /// <summary>Turns for each owner. In the last it only learns how much it could still gain.</summary>
    private const int MaxTurns = 4;

    /// <summary>A gain below this share of an owner's turnover is not worth a change.</summary>
    private const double LeastGainShare = 1e-5;

    /// <summary>A schedule that is cut by more than this share of a store's size was not accepted.</summary>
    private const double CutShare = 1e-6;

    private readonly TrialClearing _trial;
    private readonly PlacedOffer[] _atCost;
    private readonly int[][] _owners;
    private TrialRound _standing;

    /// <param name="trial">Clears the candidates.</param>
    /// <param name="competitive">The round in which every strategic store was offered at its costs.</param>
    /// <param name="owners">For each strategic owner, the indexes of its offers.</param>
    public StrategicSearch(TrialClearing trial, TrialRound competitive, int[][] owners)
    {
        _trial = trial;
        _atCost = competitive.Offers;
        _owners = owners;
        _standing = competitive;
        _standing = Judge([.. owners.SelectMany(owner => owner)], competitive);
    }

    public (TrialRound Round, Convergence Convergence) Run()
    {
        var turn = 0;
        var hasMoved = true;
        var gainLeft = 0.0;
        while (hasMoved && turn < MaxTurns)
        {
            turn++;
            hasMoved = false;
            gainLeft = 0;
            foreach (var owner in _owners)
            {
                var profit = ProfitOf(owner, _standing);
                var (best, promisedProfit) = BestCandidate(owner, triesAll: turn == 1 || _owners.Length > 1);
                var gain = ProfitOf(owner, best) - profit;
                var leastGain = LeastGainShare * TurnoverOf(owner, best);

                // A loss is never kept, even in the last turn.
                if (gain > leastGain && (turn < MaxTurns || profit < 0))
                {
                    _standing = best;
                    hasMoved = true;
                }
                else if (Math.Max(gain, promisedProfit - profit) > leastGain)
                {
                    gainLeft += Math.Max(gain, promisedProfit - profit);
                }
            }
        }

        var profits = _owners.Sum(owner => Math.Abs(ProfitOf(owner, _standing)));
        var share = gainLeft == 0 ? 0 : gainLeft / (profits + gainLeft);
        return (_standing, new Convergence(share, turn) { StrategicGain = gainLeft });
    }

    /// <summary>The candidate that pays an owner most, and what the residual supply promised its best reply.</summary>
    private (TrialRound Best, double PromisedProfit) BestCandidate(int[] owner, bool triesAll)
    {
        PlacedOffer[] own = [.. owner.Select(index => _atCost[index])];
        List<TrialRound?> candidates = [_standing];
        if (triesAll)
        {
            candidates.Add(Judge(owner, Array.ConvertAll(own, Idle)));
            if (_owners.Length > 1)
                candidates.Add(Judge(owner, _trial.Clear(Replaced(owner, own), _standing)));
        }

        // Selling reserves can take their price to zero, so a reply without them is tried too.
        using var supply = new ResidualSupply(_trial, _standing, owner);
        bool[] choices = _trial.Terms.Services.Length > 0 ? [false, true] : [false];
        var replies = Array.ConvertAll(choices, sellsReserves =>
            new MonopolyReply(_trial, _standing, own, sellsReserves).To(supply)
        );
        candidates.AddRange(replies.OfType<MonopolyReply.Result>().Select(reply => Judge(owner, reply.Schedules)));

        var best = candidates.OfType<TrialRound>().MaxBy(round => ProfitOf(owner, round))!;
        return (best, replies[0]?.Profit ?? double.NegativeInfinity);
    }

    /// <summary>The least trading that takes a store to its end state.</summary>
    private StoreSchedule Idle(PlacedOffer placed)
    {
        var (asset, frame, solver) = placed.Offer;
        double[] flatPrices = [.. Enumerable.Repeat(1.0, _trial.Steps)];
        var view = new MarketView(flatPrices, _trial.Steps, _trial.Steps, _trial.Window.StepHours, []);
        var reluctant = asset with { WearCostPerMwh = 2 };
        var plan = new StoragePlanner(reluctant, new PlanSolvers(solver), view, frame with { EndValue = null }).Plan();
        return new StoreSchedule(plan.TradedMw, [.. _trial.Terms.Services.Select(_ => new double[_trial.Steps])]);
    }

    /// <summary>Clears the schedules that some stores had in another round as their self-schedules, at that round's prices if those clear.</summary>
    private TrialRound Judge(int[] stores, TrialRound round)
    {
        var offers = stores.Select(index =>
            SelfScheduled(
                index,
                round.Schedules[index],
                _trial.PricesAt(_atCost[index].Bus, round.Cleared.Dispatched.Intervals)
            )
        );
        return _trial.Priced(_trial.Clear(Replaced(stores, [.. offers]), round));
    }

    /// <summary>Null if the grid cannot take the schedules in full.</summary>
    private TrialRound? Judge(int[] owner, StoreSchedule[] schedules)
    {
        var offers = owner.Zip(schedules, (index, schedule) => SelfScheduled(index, schedule, expectedPrices: []));
        var round = _trial.Clear(Replaced(owner, [.. offers]), _standing);
        foreach (var (index, schedule) in owner.Zip(schedules))
        {
            var cutMw = Vectors.Plus(schedule.NetMw, round.Schedules[index].NetMw, -1).Max(Math.Abs);
            if (cutMw > CutShare * _atCost[index].Offer.Asset.DischargeMw)
                return null;
        }

        return _trial.Priced(round);
    }

    private PlacedOffer SelfScheduled(int index, StoreSchedule schedule, double[][] expectedPrices)
    {
        var (bus, (asset, frame, solver)) = _atCost[index];
        var bid = new SelfSchedule(schedule.NetMw, schedule.ServiceMw);
        return new PlacedOffer(bus, new QuantityOffer(asset, frame, solver, bid) { ExpectedPrices = expectedPrices });
    }

    private PlacedOffer[] Replaced(int[] indexes, PlacedOffer[] replacements)
    {
        PlacedOffer[] offers = [.. _standing.Offers];
        foreach (var (index, replacement) in indexes.Zip(replacements))
            offers[index] = replacement;
        return offers;
    }

    private double ProfitOf(int[] owner, TrialRound round) =>
        owner.Sum(index =>
            MonopolyReply.ProfitOf(
                (CostOffer)_atCost[index].Offer,
                round.Schedules[index],
                _trial.PricesAt(_atCost[index].Bus, round.Paid),
                _trial.Window.StepHours
            )
        );

    private double TurnoverOf(int[] owner, TrialRound round) =>
        _trial.Window.StepHours
        * owner.Sum(index =>
            round
                .Schedules[index]
                .NetMw.Zip(round.Paid, (mw, step) => Math.Abs(mw * step.Prices[_atCost[index].Bus]))
                .Sum()
        );
}

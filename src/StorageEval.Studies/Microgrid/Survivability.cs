using StorageEval.Core;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Microgrid;
using StorageEval.Optimization.Planning;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.Microgrid;

/// <summary>How often outages of one kind are survived.</summary>
internal sealed record SurvivalRow(
    string Season,
    string StartingCharge,
    double ServedShare,
    double Hours,
    Proportion Survived
);

/// <summary>Starts an outage in every hour of the period.</summary>
internal sealed class Survivability(MicrogridInput input, Schedule schedule)
{
    private const int OutagesInBatch = 730;

    private readonly OutageSettings _settings = input.Scenario.Outages;
    private readonly int[] _starts = OutageTimes.StartsIn(input.Timeline);

    public async Task<List<SurvivalRow>> RunAsync(StudyContext context, Action<double> progress)
    {
        var work = new OutageWork(Islanded(), input.OutageSteps, input.Dispatch.Solver);
        var cases = _settings
            .ServedShares.SelectMany(_ => _settings.StartingCharges, (share, charge) => (Share: share, Charge: charge))
            .ToList();
        var batches = cases.SelectMany(
            one => Outages(one.Charge, one.Share).Chunk(OutagesInBatch),
            (one, outages) => new OutageBatch(one.Share, outages)
        );
        List<int> survived = [];
        await foreach (var batch in context.Cluster.MapAsync(work, batches, context.Cancellation))
        {
            survived.AddRange(batch);
            progress((double)survived.Count / (cases.Count * _starts.Length));
        }

        return
        [
            .. cases
                .Zip(survived.Chunk(_starts.Length))
                .SelectMany(pair => Rows(pair.First.Charge, pair.First.Share, pair.Second)),
        ];
    }

    private Island Islanded()
    {
        // An inverter's draw at night is a load like any other.
        var site = input.Site;
        var hours = input.Timeline.StepHours;
        var pvKw = site.PvKw ?? new double[site.LoadKw.Length];
        return new(
            [.. input.Dispatch.Assets.Select(Island.UsablePart)],
            input.Dispatch.Buildings,
            [.. site.LoadKw.Zip(pvKw, (load, pv) => (load - Math.Min(0, pv)) / 1000)],
            [.. pvKw.Select(pv => Math.Max(0, pv) / 1000)],
            hours,
            new(_settings.LoadSwing, _settings.PvSwing, _settings.ReserveHours ?? hours)
        );
    }

    private IEnumerable<Outage> Outages(string charge, double servedShare)
    {
        var assets = input.Dispatch.Assets;
        var buildings = input.Dispatch.Buildings;
        var random = new StableRandom(input.Scenario.Seed, "charge at an outage");
        double[][] socMwh = [.. assets.Select((_, store) => schedule.Quantity(Quantities.Soc, store))];
        double[][] cooledMwh =
        [
            .. buildings.Select(building => schedule.Quantity(BuildingService.StoredIn(building), null)),
        ];
        return _starts.Select(step =>
            charge == OutageSettings.AsDispatched
                ? AsDispatched(step)
                : AtShare(step, OutageSettings.ShareOf(charge) ?? random.Uniform())
        );

        Outage AtShare(int step, double share) =>
            new(step, [.. assets.Select(asset => share * (asset.MaxMwh - asset.MinMwh))], new double[buildings.Length]);

        Outage AsDispatched(int step) =>
            new(
                step,
                [
                    .. assets.Select(
                        (asset, store) => (step == 0 ? asset.InitialMwh : socMwh[store][step - 1]) - asset.MinMwh
                    ),
                ],
                [.. cooledMwh.Select(byStep => step == 0 ? 0 : servedShare * byStep[step - 1])]
            );
    }

    private IEnumerable<SurvivalRow> Rows(string charge, double servedShare, int[] lengthsSurvived)
    {
        var days = _starts
            .Zip(lengthsSurvived)
            .ToLookup(outage => input.Timeline.LocalStartOf(outage.First).Date, outage => outage.Second);
        return from season in _settings
                .Seasons.Select(named => (Name: named.Key, Months: (List<int>?)named.Value))
                .Prepend((Name: OutageSettings.WholeYear, Months: null))
            let inSeason = days.Where(day => season.Months?.Contains(day.Key.Month) != false).ToList()
            where inSeason.Count > 0
            from length in _settings.Hours.Index()
            let counts = inSeason.ConvertAll(day => (day.Count(), day.Count(survived => survived > length.Index)))
            select new SurvivalRow(season.Name, charge, servedShare, length.Item, Proportion.Of(counts));
    }
}

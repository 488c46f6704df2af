using StorageEval.Core;
using StorageEval.Core.Finance;
using StorageEval.Core.Records;
using StorageEval.Core.Time;
using StorageEval.Optimization;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Sites;
using StorageEval.Optimization.Sizing;

namespace StorageEval.Studies.Sizing;

/// <summary>Sizes technologies by their optimal dispatch in every step.</summary>
/// <param name="Site">Null in a market alone.</param>
/// <param name="Services">The market's.</param>
/// <param name="Horizons">The period's models.</param>
/// <param name="Timeline">Its steps.</param>
/// <param name="Years">The period's length.</param>
/// <param name="Finance">The terms of the base case.</param>
[StoredName("time-series-sizing")]
internal sealed record TimeSeriesSizing(
    Site? Site,
    IServiceInput[] Services,
    SiteHorizon[] Horizons,
    Timeline Timeline,
    double Years,
    FinanceTerms Finance
) : IWork<SizingJob, JobResult>
{
    public double[]? Co2KgPerMwh { get; init; }

    public double CarbonPricePerTonne { get; init; }

    public SurvivalTarget? Target { get; init; }

    public StorageSize[] Compared { get; init; } = [];

    public SolverOptions Solver { get; init; } = new();

    public JobResult Solve(SizingJob item, CancellationToken cancellation)
    {
        var operation = new StoreOperation(this, item.Candidate.Technology, item.Cases[0]);
        var space = new SizeSpace(item.Candidate.Range, operation.AssetOf(new(1000, 1000)), operation.ReserveKwh);
        if (space.Range.IsEmpty)
        {
            var cause =
                space.Range.MaxHours < space.Range.MinHours
                    ? "it leaks faster than it can charge"
                    : "no size within the limits meets the survivability target";
            return new(
                [],
                [
                    .. item.Cases.Select(changes => new Exclusion(
                        item.Candidate.Technology.Name,
                        changes.Name == Sensitivity.Base.Name ? cause : $"in case '{changes.Name}' {cause}"
                    )),
                ]
            );
        }

        // Price growth and the discount rate change how variable O&M weighs against revenue, and so the dispatch.
        List<Sized> sized = [];
        var cases = item.Cases.Select(changes =>
            (
                Case: changes,
                Cycling: new ProjectTerms(Finance, item.Candidate.Technology, changes).CyclingOver(
                    Timeline.Count * Timeline.StepHours / Years
                )
            )
        );
        foreach (var alike in cases.GroupBy(one => Math.Round(one.Cycling.CostPerMwh, 6)))
        {
            using var sizer = new TechnologySizer(
                this,
                item.Candidate.Technology,
                operation,
                space,
                alike.First().Cycling,
                cancellation
            );
            sized.AddRange(alike.Select(one => sizer.Size(one.Case)));
        }

        return new([.. sized], []);
    }
}

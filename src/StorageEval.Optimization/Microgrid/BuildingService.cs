using StorageEval.Optimization.Dispatch;

namespace StorageEval.Optimization.Microgrid;

/// <summary>
/// Flexible buildings in a model that begins at step <paramref name="first"/> of their period.
/// Each starts and ends on its baseline.
/// </summary>
internal sealed class BuildingService(IReadOnlyList<FlexibleBuilding> buildings, int first) : IService
{
    /// <summary>Of the buildings that can flex within the model's steps.</summary>
    public List<BuildingModel> Models { get; } = [];

    public static string ShedOf(FlexibleBuilding building) => $"shed by {building.Name}";

    public static string StoredIn(FlexibleBuilding building) => $"stored in {building.Name}";

    public void AddTo(DispatchModel model)
    {
        foreach (var building in buildings.Where(building => building.FlexesIn(first, model.Steps)))
        {
            var added = new BuildingModel(model.Program, building, model.Steps, model.StepHours);
            added.Place(first, startMwh: 0);
            model.Program.Fix(added.StoredMwh[^1], 0);
            for (var step = 0; step < model.Steps; step++)
                model.SiteMw.Add(step, added.ShedMw[step]);
            model.Readings.Add(new(new(ShedOf(building), null), [.. added.ShedMw]));
            model.Readings.Add(new(new(StoredIn(building), null), [.. added.StoredMwh]));
            Models.Add(added);
        }
    }
}

using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;

namespace StorageEval.Optimization.Services;

/// <summary>A generator behind the same connection, which can be curtailed at no cost.</summary>
[StoredName("plant")]
internal sealed record PlantService(double[] AvailableMw) : IService, IServiceInput
{
    /// <summary>The reading of its output after curtailment.</summary>
    public const string Output = "plant";

    public string Name => Output;

    public bool JoinsAssets => true;

    public bool ActsWithoutStorage => true;

    public IService For(int first, int count) => new PlantService(AvailableMw[first..(first + count)]);

    public void AddTo(DispatchModel model)
    {
        var peakMw = AvailableMw.Max();
        var outputMw = Array.ConvertAll(AvailableMw, availableMw => model.Program.AddVariable(0, availableMw, peakMw));
        for (var step = 0; step < model.Steps; step++)
            model.SiteMw.Add(step, outputMw[step]);
        model.Readings.Add(new(new(Output, null), [.. outputMw]));
    }
}

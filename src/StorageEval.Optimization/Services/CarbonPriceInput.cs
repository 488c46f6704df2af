using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;

namespace StorageEval.Optimization.Services;

/// <summary>A carbon price per MWh over a whole period.</summary>
[StoredName("carbon-price")]
internal sealed record CarbonPriceInput(double[] PricePerMwh) : IServiceInput
{
    public string Name => "carbon price";

    public bool JoinsAssets => false;

    public IService For(int first, int count) => new CarbonPriceService(PricePerMwh[first..(first + count)]);
}

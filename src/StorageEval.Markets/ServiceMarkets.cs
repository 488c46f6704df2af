using StorageEval.Core.Assets;

namespace StorageEval.Markets;

/// <summary>What each MW of a service asks of a store, in each day-ahead step.</summary>
/// <param name="Name">As in the results.</param>
/// <param name="Up">The upward power held free: 1 or 0.</param>
/// <param name="Down">The downward power held free.</param>
/// <param name="DeployedUp">The mean power called for, which is settled as energy.</param>
/// <param name="DeployedDown">The mean power that must be taken in.</param>
/// <param name="SustainHours">How long the store must be able to keep up the power held free.</param>
internal sealed record ServiceTerms(
    string Name,
    double[] Up,
    double[] Down,
    double[] DeployedUp,
    double[] DeployedDown,
    double SustainHours
)
{
    public ServiceTerms During(Range steps) =>
        new(Name, Up[steps], Down[steps], DeployedUp[steps], DeployedDown[steps], SustainHours);

    /// <summary>
    /// The most that a store may sell in a step. One that is charging can offer more than its rating upwards.
    /// </summary>
    public double MostMw(StorageAsset asset, int step)
    {
        if (Up[step] > 0 && Down[step] > 0)
            return Math.Min(asset.ChargeMw, asset.DischargeMw);
        return Up[step] + Down[step] > 0 ? asset.ChargeMw + asset.DischargeMw : 0;
    }

    public bool AsksAsMuchAs(ServiceTerms other) =>
        Up.SequenceEqual(other.Up)
        && Down.SequenceEqual(other.Down)
        && DeployedUp.SequenceEqual(other.DeployedUp)
        && DeployedDown.SequenceEqual(other.DeployedDown)
        && SustainHours == other.SustainHours;
}

/// <summary>A reserve or regulation, with its price per MW and hour without the fleet, by node and day-ahead step.</summary>
internal sealed record ServiceMarket(ServiceTerms Terms, double[][] Baseline, PriceImpact Impact);

/// <summary>Capacity, with its price per MW for the whole of each month of the run, without the fleet.</summary>
internal sealed record CapacityMarket(ServiceTerms Terms, double[] Baseline, PriceImpact Impact);

namespace StorageEval.Optimization.Sizing;

/// <summary>A store's ratings, and the stored energy that it always keeps for outages.</summary>
internal readonly record struct StorageSize(double PowerKw, double EnergyKwh, double ReserveKwh = 0)
{
    public double Hours => EnergyKwh / PowerKw;
}

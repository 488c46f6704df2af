namespace StorageEval.Markets.Beliefs.Equilibrium;

/// <summary>Several assets' plans added up, laid out like their prices.</summary>
/// <param name="SoldMw">Net power, and then each service.</param>
/// <param name="Cost">Degradation, less whatever the plans earn besides those prices.</param>
internal sealed record PlannedSales(double[] SoldMw, double Cost)
{
    public static PlannedSales Sum(IReadOnlyList<PlannedSales> parts) =>
        new(Vectors.Sum(parts.Select(part => part.SoldMw)), Vectors.Sum([.. parts.Select(part => part.Cost)]));

    public PlannedSales MovedTowards(PlannedSales other, double share) =>
        new(Vectors.Plus(SoldMw, Vectors.Plus(other.SoldMw, SoldMw, -1), share), Cost + (share * (other.Cost - Cost)));

    public double ProfitAt(double[] prices, double stepHours) => (stepHours * Vectors.Dot(SoldMw, prices)) - Cost;
}

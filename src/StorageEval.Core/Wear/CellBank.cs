namespace StorageEval.Core.Wear;

/// <summary>Cells bought at different times, each lot ageing from its own date. Sizes are in any one unit of energy.</summary>
internal sealed class CellBank(Ageing ageing)
{
    private readonly List<(double Year, double Size)> _lots = [];

    public void Add(double year, double size) => _lots.Add((year, size));

    public double CapacityAt(double year) => _lots.Sum(lot => lot.Size * ageing.CapacityAt(year - lot.Year));

    /// <summary>The mean capacity over the year that ends at this time. No lot is younger than a year.</summary>
    public double MeanCapacityIn(int year) =>
        _lots.Sum(lot =>
            lot.Size * (ageing.CapacityYearsTo(year - lot.Year) - ageing.CapacityYearsTo(year - lot.Year - 1))
        );

    /// <summary>The lots' sizes, each weighted by the share of its life that is left.</summary>
    public double UnusedAt(double year) =>
        _lots.Sum(lot => lot.Size * Math.Max(0, 1 - (ageing.LifeUsedPerYear * (year - lot.Year))));
}

using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Grid.Model;

/// <summary>The sums to which every resource adds what it supplies.</summary>
internal sealed class Balances(Window window)
{
    /// <summary>By step, then bus.</summary>
    public Linear[][] EnergyMw { get; } = window.Each(_ => Array.ConvertAll(window.Grid.Buses, _ => new Linear()));

    /// <summary>By step, then product.</summary>
    public Linear[][] ReserveMw { get; } = window.Each(_ => Array.ConvertAll(window.Grid.Reserves, _ => new Linear()));

    public void Add(Balances other)
    {
        foreach (
            var (sum, part) in EnergyMw
                .Concat(ReserveMw)
                .SelectMany(step => step)
                .Zip(other.EnergyMw.Concat(other.ReserveMw).SelectMany(step => step))
        )
            sum.Add(part);
    }
}

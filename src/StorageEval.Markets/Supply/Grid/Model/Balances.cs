using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>The sums to which every resource adds what it supplies.</summary>
internal sealed class Balances(Window window)
{
    /// <summary>By step, then bus.</summary>
    public Linear[][] EnergyMw { get; } = window.Each(_ => Array.ConvertAll(window.Grid.Buses, _ => new Linear()));

    /// <summary>By step, then product.</summary>
    public Linear[][] ReserveMw { get; } = window.Each(_ => Array.ConvertAll(window.Grid.Reserves, _ => new Linear()));

    /// <summary>Adds what one resource supplies in one step.</summary>
    public void Add(int step, int bus, Linear outputMw, HeldReserves reserves)
    {
        EnergyMw[step][bus].Add(outputMw);
        reserves.AddTo(ReserveMw[step]);
    }

    public void Add(Balances other)
    {
        for (var step = 0; step < EnergyMw.Length; step++)
        {
            foreach (var (sum, part) in EnergyMw[step].Zip(other.EnergyMw[step]))
                sum.Add(part);
            foreach (var (sum, part) in ReserveMw[step].Zip(other.ReserveMw[step]))
                sum.Add(part);
        }
    }
}

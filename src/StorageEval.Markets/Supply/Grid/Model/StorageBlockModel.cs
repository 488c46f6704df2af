using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>
/// The fleet's blocks. Those with one place, step and price become one variable, and share its award pro rata.
/// </summary>
internal sealed class StorageBlockModel
{
    /// <summary>A schedule gives way just before load is lost or a surplus is dumped.</summary>
    public const double ScheduleShareOfPenalty = 0.99;

    /// <summary>
    /// Charged for what storage would do free, so that it neither cycles nor holds reserve for nothing.
    /// </summary>
    public const double TokenPrice = 1e-6;

    /// <summary>
    /// A commitment merges prices within about this share, so that its size does not grow with the fleet.
    /// </summary>
    private const double CommitmentPriceBand = 0.03;

    /// <summary>Beyond any price that could clear, and still a number that the solver can work with.</summary>
    private const double LargestPrice = 1e9;

    private readonly GridBlock[] _blocks;
    private readonly List<(int[] Members, double TotalMw, Variable AcceptedMw)> _merged = [];

    public StorageBlockModel(IncrementalProgram program, Window window, Balances balances, ModelPurpose purpose)
    {
        _blocks = window.Storage.Blocks;
        var prices = Array.ConvertAll(_blocks, block => PriceOf(block, window));
        var groups = Enumerable
            .Range(0, _blocks.Length)
            .Where(index => CanBeAccepted(_blocks[index], window))
            .GroupBy(index => MergeKey(_blocks[index], prices[index], purpose))
            .OrderBy(group => group.Key);
        foreach (var group in groups)
        {
            var key = group.Key;
            var totalMw = group.Sum(member => Math.Abs(_blocks[member].Mw));
            var meanPrice = group.Sum(member => Math.Abs(_blocks[member].Mw) * prices[member]) / totalMw;
            var price = purpose == ModelPurpose.Commitment ? meanPrice : prices[group.First()];
            var acceptedMw = program.AddColumn(0, totalMw, key.Sign * price * window.StepHours);
            var balanceMw = key.Product is { } product
                ? balances.ReserveMw[key.Step][product]
                : balances.EnergyMw[key.Step][key.Bus];
            balanceMw.Add(acceptedMw, key.Sign);
            _merged.Add(([.. group], totalMw, acceptedMw));
            if (key.IsSchedule)
                Schedules.Add(acceptedMw);
        }
    }

    /// <summary>What is accepted of the energy bid at any price.</summary>
    public List<Variable> Schedules { get; } = [];

    public double[] AwardsAt(ProgramPoint point)
    {
        var awardsMw = new double[_blocks.Length];
        foreach (var (members, totalMw, acceptedMw) in _merged)
        {
            foreach (var member in members)
                awardsMw[member] = _blocks[member].Mw * (point[acceptedMw] / totalMw);
        }

        return awardsMw;
    }

    /// <summary>Blocks with the same key are merged. A reserve has one price for all buses.</summary>
    private static (int Step, int? Product, int Bus, int Sign, double PriceBand, bool IsSchedule) MergeKey(
        GridBlock block,
        double price,
        ModelPurpose purpose
    )
    {
        var bus = block.Product is null ? block.Bus : 0;
        var band = purpose == ModelPurpose.Commitment ? Math.Round(Math.Asinh(price) / CommitmentPriceBand) : price;
        return (block.Step, block.Product, bus, Math.Sign(block.Mw), band, block.IsSchedule);
    }

    /// <summary>
    /// The price at which a block takes part: its own, within the limits at which schedules give way.
    /// </summary>
    public static double PriceOf(GridBlock block, Window window)
    {
        if (block.Product is not null)
            return Math.Clamp(block.Price ?? 0, TokenPrice, LargestPrice);

        var floor = window.OfferFloor;
        var cap = window.OfferCap;
        var isSale = block.Mw > 0;
        return isSale
            ? Math.Clamp(block.Price ?? floor, floor, LargestPrice)
            : Math.Clamp(block.Price ?? cap, -LargestPrice, cap);
    }

    private static bool CanBeAccepted(GridBlock block, Window window)
    {
        if (block.Mw == 0 || block.Step >= window.Count)
            return false;
        if (block.Product is not { } product)
            return true;
        var isNeeded = window.Steps[block.Step].ReserveMw[product] > 0;
        return isNeeded && window.Grid.Reserves[product].Buses.Contains(block.Bus);
    }
}

using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Grid.Model;

/// <summary>The fleet's blocks. Those with one place, step and price become one variable, whose award they share pro rata.</summary>
internal sealed class BlockModel
{
    /// <summary>A schedule gives way just before load is lost or a surplus is dumped.</summary>
    public const double ScheduleShareOfPenalty = 0.99;

    /// <summary>Charged for what storage would do free, so that it neither cycles nor holds reserve for nothing.</summary>
    public const double TokenPrice = 1e-6;

    private const double RoughPriceBand = 0.03;

    private readonly GridBlock[] _blocks;
    private readonly List<(int[] Members, double TotalMw, Variable AcceptedMw)> _merged = [];

    /// <summary>A rough model also merges prices within a few percent, so that its size does not grow with the fleet.</summary>
    public BlockModel(IncrementalProgram program, Window window, Balances balances, bool isRough)
    {
        _blocks = window.Storage.Blocks;
        var prices = Array.ConvertAll(_blocks, block => PriceOf(block, window));
        var groups = _blocks
            .Index()
            .Where(block => block.Item.Mw != 0 && block.Item.Step < window.Count && IsWanted(block.Item, window))
            .GroupBy(
                block =>
                    (
                        block.Item.Step,
                        block.Item.Product,
                        Bus: block.Item.Product is null ? block.Item.Bus : 0,
                        Sign: Math.Sign(block.Item.Mw),
                        Band: Band(prices[block.Index]),
                        block.Item.IsSchedule
                    ),
                block => block.Index
            );
        foreach (var group in groups.OrderBy(group => group.Key))
        {
            var (step, product, bus, sign, band, isSchedule) = group.Key;
            var totalMw = group.Sum(member => Math.Abs(_blocks[member].Mw));
            var price = isRough ? group.Sum(member => Math.Abs(_blocks[member].Mw) * prices[member]) / totalMw : band;
            var acceptedMw = program.AddColumn(0, totalMw, sign * price * window.StepHours);
            (product is { } reserve ? balances.ReserveMw[step][reserve] : balances.EnergyMw[step][bus]).Add(
                acceptedMw,
                sign
            );
            _merged.Add(([.. group], totalMw, acceptedMw));
            if (isSchedule)
                Schedules.Add(acceptedMw);
        }

        double Band(double price) => isRough ? Math.Round(Math.Asinh(price) / RoughPriceBand) : price;
    }

    /// <summary>What is accepted of the energy bid at any price.</summary>
    public List<Variable> Schedules { get; } = [];

    /// <summary>The price at which a block takes part: its own, within the limits at which schedules give way.</summary>
    private static double PriceOf(GridBlock block, Window window)
    {
        var share =
            block.Price is null && window.SchedulesComeFirst ? 1 / ScheduleShareOfPenalty : ScheduleShareOfPenalty;
        var (floor, cap) = (-share * window.Rules.SurplusCost, share * window.Rules.ValueOfLostLoad);
        return block.Product is not null ? Math.Clamp(block.Price ?? 0, TokenPrice, 1e9)
            : block.Mw > 0 ? Math.Clamp(block.Price ?? floor, floor, 1e9)
            : Math.Clamp(block.Price ?? cap, -1e9, cap);
    }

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

    private static bool IsWanted(GridBlock block, Window window) =>
        block.Product is not { } product
        || (window.Steps[block.Step].ReserveMw[product] > 0 && window.Grid.Reserves[product].Buses.Contains(block.Bus));
}

using StorageEval.Core.Grids;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>
/// What one step asks of the grid and offers it: load by bus, limits by renewable plant, and need by reserve product.
/// That need is the requirement and all of the product's demand curve.
/// </summary>
internal sealed record Conditions(double[] LoadMw, double[] RenewableMinMw, double[] RenewableMaxMw, double[] ReserveMw)
{
    /// <summary>Up to <paramref name="count"/> steps, as far as the series reach.</summary>
    public static Conditions[] Over(PowerGrid grid, GridSeries[] series, long firstSecond, long stepSeconds, int count)
    {
        List<Conditions> steps = [];
        for (var step = 0; step < count; step++)
        {
            var second = firstSecond + (step * stepSeconds);
            var isCovered = series.All(one => second + stepSeconds <= one.Seconds());
            if (!isCovered)
                break;
            steps.Add(Of(grid, Array.ConvertAll(series, one => one.Mean(second, stepSeconds))));
        }

        return [.. steps];
    }

    public bool IsSameAs(Conditions other) =>
        LoadMw.SequenceEqual(other.LoadMw)
        && RenewableMinMw.SequenceEqual(other.RenewableMinMw)
        && RenewableMaxMw.SequenceEqual(other.RenewableMaxMw)
        && ReserveMw.SequenceEqual(other.ReserveMw);

    private static Conditions Of(PowerGrid grid, double[] values)
    {
        var maxMw = Array.ConvertAll(grid.Renewables, plant => Math.Clamp(plant.Max.Mw(values), 0, plant.RatingMw));
        return new Conditions(
            Array.ConvertAll(grid.Buses, bus => bus.Load.Mw(values) + bus.ShuntMw),
            [.. grid.Renewables.Select((plant, index) => Math.Clamp(plant.Min.Mw(values), 0, maxMw[index]))],
            maxMw,
            Array.ConvertAll(grid.Reserves, product =>
                Math.Max(0, product.Requirement.Mw(values)) + product.DemandCurveMw()
            )
        );
    }
}

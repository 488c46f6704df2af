using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Common.Trading;

/// <summary>The <c>market.grid</c> section: a grid's files, or generators and a load in one zone.</summary>
internal sealed class GridSettings : Section
{
    /// <summary>A folder in the RTS-GMLC layout, a MATPOWER case or a PGLib-UC case.</summary>
    [Shorthand]
    public InputPath? Path { get; set; }

    public RowsSettings<GeneratorSettings>? Generators { get; set; }

    /// <summary>The load that is expected a day ahead.</summary>
    public SeriesSettings? LoadMw { get; set; }

    public SeriesSettings? ActualLoadMw { get; set; }

    public List<RenewableSettings>? Renewables { get; set; }

    /// <summary>Changes to the grid's reserve products, and further ones.</summary>
    public List<GridReserveSettings> Reserves { get; set; } = [];

    public bool StorageSellsReserves { get; set; }

    /// <summary>Units, categories of unit and reserve products to leave out.</summary>
    public List<string> Exclude { get; set; } = [];

    /// <summary>Per MWh. A case without dates has none by default, and must be served in full.</summary>
    [Bounds(1, 1e6)]
    public double? ValueOfLostLoad { get; set; }

    [Bounds(1, 1e6)]
    public double SurplusCostPerMwh { get; set; } = 1000;

    public GridSecurity Security { get; set; } = GridSecurity.Intact;

    /// <summary>The bus whose price is the energy part of every price.</summary>
    public string? ReferenceBus { get; set; }

    public GridDetail Detail { get; set; } = GridDetail.Auto;

    internal override void Complete(Findings findings)
    {
        if (
            Path is null
                ? Generators is null || LoadMw is null
                : new object?[] { Generators, LoadMw, ActualLoadMw, Renewables }.Any(key => key is not null)
        )
            findings.Refuse(
                Place,
                "give either the 'path' of a grid, or 'generators' and 'load_mw' with any 'renewables' and 'actual_load_mw'."
            );
        foreach (var twin in Reserves.GroupBy(reserve => reserve.Name).SelectMany(named => named.Skip(1)))
            findings.Refuse(
                twin.PlaceOf(nameof(twin.Name)),
                $"the reserve {Spelling.Quote(twin.Name)} is given twice; keep one."
            );
    }
}

internal enum GridSecurity
{
    /// <summary>Limits hold with every line in service.</summary>
    Intact,

    /// <summary>Emergency limits also hold after the loss of any one branch.</summary>
    NMinusOne,
}

/// <summary>Whether each unit's output and each line's flow are written for every interval.</summary>
internal enum GridDetail
{
    Auto,
    Intervals,
    Totals,
}

internal sealed class GeneratorSettings : Section
{
    public required string Name { get; set; }

    public string Category { get; set; } = "Generators";

    [Bounds(0, GridBuilder.MaxMw, AboveMin = true)]
    public required double MaxMw { get; set; }

    [Bounds(0, GridBuilder.MaxMw)]
    public double MinMw { get; set; }

    [Bounds(-1e6, 1e6)]
    public required double CostPerMwh { get; set; }

    /// <summary>Per hour, times the output in MW squared.</summary>
    [Bounds(0, 1e6)]
    public double QuadraticCost { get; set; }

    [Bounds(0, 1e9)]
    public double NoLoadCostPerHour { get; set; }

    [Bounds(0, 1e9)]
    public double StartCost { get; set; }

    [Bounds(0, 8784)]
    public double MinUpHours { get; set; }

    [Bounds(0, 8784)]
    public double MinDownHours { get; set; }

    [Bounds(0, 1e9, AboveMin = true)]
    public double? RampMwPerHour { get; set; }

    public bool MustRun { get; set; }

    [Bounds(0, 100)]
    public double Co2TonnesPerMwh { get; set; }

    /// <summary>The output before the run, 0 if off. By default the unit begins on or off, whichever is best.</summary>
    [Bounds(0, GridBuilder.MaxMw)]
    public double? InitialMw { get; set; }
}

internal sealed class RenewableSettings : Section
{
    public required string Name { get; set; }

    /// <summary>What is expected a day ahead.</summary>
    public required SeriesSettings AvailableMw { get; set; }

    public SeriesSettings? ActualMw { get; set; }
}

internal sealed class GridReserveSettings : Section
{
    public required string Name { get; set; }

    /// <summary>For a new product; by default up.</summary>
    public ReserveDirection? Direction { get; set; }

    public SeriesSettings? RequirementMw { get; set; }

    [Bounds(0, 1440, AboveMin = true)]
    public double? ResponseMinutes { get; set; }

    /// <summary>Per MW and hour.</summary>
    [Bounds(0, 1e6)]
    public double? ShortagePrice { get; set; }

    [Bounds(0, 24)]
    public double? SustainHours { get; set; }

    /// <summary>Steps that are bought beyond the requirement if they cost no more than their falling prices.</summary>
    public List<ReserveStepSettings>? DemandCurve { get; set; }

    internal override void Complete(Findings findings)
    {
        if (DemandCurve is null)
            return;
        if (DemandCurve.Count == 0)
            findings.Refuse(PlaceOf(nameof(DemandCurve)), "there is no step; give one with 'mw' and 'price'.");
        foreach (var (earlier, step) in DemandCurve.Zip(DemandCurve.Skip(1)))
        {
            if (step.Price >= earlier.Price)
                findings.Refuse(step.PlaceOf(nameof(step.Price)), "each step's price must be below the one before.");
        }
    }
}

internal sealed class ReserveStepSettings : Section
{
    /// <summary>The width of the step.</summary>
    [Bounds(0, GridBuilder.MaxMw, AboveMin = true)]
    public required double Mw { get; set; }

    /// <summary>Per MW and hour.</summary>
    [Bounds(0, 1e6, AboveMin = true)]
    public required double Price { get; set; }
}

using StorageEval.Core.Assets;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.FleetImpact;

/// <summary>The keys of <c>study: price-impact</c>.</summary>
[Study("price-impact")]
internal sealed class PriceImpactScenario : TradingScenario
{
    public required SweptFleetSettings Fleet { get; set; }

    /// <summary>The system's demand, which consumers pay the first market's price for.</summary>
    public SeriesSettings? LoadMw { get; set; }

    internal override IStudy Prepare(StudyInputs inputs)
    {
        var markets = MarketInput.Read(this, inputs)!;
        inputs.Findings.ThrowIfRefused();
        var loadMw = LoadMw is null
            ? null
            : inputs.Read(LoadMw, Quantity.PowerMw)?.On((markets.DayAhead ?? markets.RealTime)!.Timeline());
        if (LoadMw is not null && markets.Grid is not null)
            inputs.Findings.Refuse(PlaceOf(nameof(LoadMw)), "a grid has its own load; remove 'load_mw'.");
        if (markets.Grid is null && !markets.MovesPrices())
            inputs.Findings.Refuse(
                PlaceOf(nameof(Market)),
                "no price here responds to storage, so there is nothing to study; give a 'price_impact' above 0."
            );

        var strategies = Fleet.Conduct.ToDictionary(
            conduct => conduct,
            conduct => Fleet.ToStrategy(conduct, markets, SolverOptions, inputs)
        );
        var nodes = GridFleet.Spread(Fleet.Bus, markets, Fleet.PlaceOf(nameof(Fleet.Bus)));
        var owners = Fleet.Conduct.Contains(Conduct.Strategic) ? Fleet.StrategicOwners : 1;
        var remedy = "use fewer 'fleet.strategic_owners', or name fewer buses in 'fleet.bus'";
        MarketMemory.AddAssets(inputs.Memory, markets, (long)owners * nodes.Length, remedy);
        return new PriceImpactStudy(Fleet, nodes, markets, strategies, loadMw, Currency);
    }
}

/// <summary>One fleet of the sweep.</summary>
internal readonly record struct FleetCase(Conduct Conduct, double DurationHours, double PowerMw);

/// <summary>The fleets to try: every size, with every duration, under every conduct.</summary>
internal sealed class SweptFleetSettings : BiddingSettings
{
    private const int MaxCases = 2000;

    [Bounds(StorageKeys.MinFleetPowerMw, StorageKeys.MaxPowerMw)]
    public required List<double> PowerMw { get; set; }

    [Bounds(StorageKeys.MinDurationHours, StorageKeys.MaxDurationHours)]
    public List<double> DurationHours { get; set; } = [4];

    public List<Conduct> Conduct { get; set; } = [Markets.Participants.Conduct.Competitive];

    /// <summary>On a grid, the buses that share each fleet equally; by default every bus that has load.</summary>
    public List<string>? Bus { get; set; }

    /// <summary>How many equal owners share a strategic fleet.</summary>
    [Bounds(1, 100)]
    public int StrategicOwners { get; set; } = 1;

    [Bounds(StorageKeys.MinEfficiency, 1)]
    public double ChargeEfficiency { get; set; } = StorageKeys.DefaultEfficiency;

    [Bounds(StorageKeys.MinEfficiency, 1)]
    public double DischargeEfficiency { get; set; } = StorageKeys.DefaultEfficiency;

    [Bounds(0, 1)]
    public double InitialSoc { get; set; } = StorageKeys.DefaultInitialSoc;

    [Bounds(0, StorageKeys.MaxDegradationCostPerMwh)]
    public double DegradationCostPerMwh { get; set; }

    /// <summary>What a kW of power must earn in a year to pay for itself.</summary>
    [Bounds(0, 1e9)]
    public double CostPerKwYear { get; set; }

    /// <summary>The same for a kWh of energy.</summary>
    [Bounds(0, 1e9)]
    public double CostPerKwhYear { get; set; }

    internal IEnumerable<FleetCase> Cases() =>
        from conduct in Conduct
        from hours in DurationHours
        from mw in PowerMw.Order()
        select new FleetCase(conduct, hours, mw);

    internal double YearlyCostPerKw(FleetCase fleet) => CostPerKwYear + (CostPerKwhYear * fleet.DurationHours);

    /// <summary>Alike assets act as one, so each owner has a single asset at each node.</summary>
    internal Portfolio[] Portfolios(FleetCase fleet, Strategy strategy, int[] nodes)
    {
        var owners = fleet.Conduct == Markets.Participants.Conduct.Strategic ? StrategicOwners : 1;
        return
        [
            .. from owner in Enumerable
                .Range(1, owners)
                .Select(number => AssetSettings.Numbered("owner", number, owners))
            from node in nodes
            select new Portfolio(
                owner,
                strategy,
                [AssetOf(nodes.Length == 1 ? owner : $"{owner} at node {node + 1}", fleet, owners * nodes.Length)],
                node
            ),
        ];
    }

    internal override void Complete(Findings findings)
    {
        CheckList(PowerMw, nameof(PowerMw));
        CheckList(DurationHours, nameof(DurationHours));
        CheckList(Conduct, nameof(Conduct));
        if ((long)PowerMw.Count * DurationHours.Count * Conduct.Count is > MaxCases and var count)
            findings.Refuse(Place, $"the lists make {count:N0} fleets; the limit is {MaxCases:N0}.");

        void CheckList<T>(List<T> values, string property)
        {
            if (values.Count == 0 || values.Distinct().Count() < values.Count)
                findings.Refuse(PlaceOf(property), "give at least one value, and none twice.");
        }
    }

    private StorageAsset AssetOf(string name, FleetCase fleet, int parts)
    {
        var traits = new StorageTraits(ChargeEfficiency, DischargeEfficiency)
        {
            InitialSoc = InitialSoc,
            DegradationCostPerMwh = DegradationCostPerMwh,
        };
        return traits.Sized(name, fleet.PowerMw / parts, fleet.PowerMw * fleet.DurationHours / parts);
    }
}

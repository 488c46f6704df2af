using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Common.Services;

/// <summary>Services on a timeline. The signal is kept apart, since models need only its means.</summary>
internal sealed record ServiceSet(IServiceInput[] Inputs, RegulationSignal? Signal);

/// <summary>When in a step an award must be backed by stored energy or room.</summary>
internal enum SustainAt
{
    StartAndEnd,
    Start,
}

/// <summary>The <c>services</c> section: what storage may sell, and the limits of its location.</summary>
internal sealed class ServicesSettings : Section
{
    private const int MaxExclusions = 100;

    public EnergyServiceSettings? Energy { get; set; }

    public List<ReserveSettings>? Reserves { get; set; }

    public RegulationSettings? Regulation { get; set; }

    public CapacitySettings? Capacity { get; set; }

    public DeferralSettings? Deferral { get; set; }

    public LocalLimitSettings? LocalLimit { get; set; }

    public PlantSettings? Plant { get; set; }

    public ConnectionSettings? Connection { get; set; }

    /// <summary>Groups of services of which an asset may provide only one in a step.</summary>
    public List<List<string>>? Exclusive { get; set; }

    public SustainAt SustainAt { get; set; } = SustainAt.StartAndEnd;

    /// <summary>The services that earn money, in the order of the results.</summary>
    internal List<string> Sold =>
        [
            .. new[] { Energy is null ? null : EnergyService.Account }
                .Concat(Reserves?.Select(reserve => reserve.Name) ?? [])
                .Append(Regulation is null ? null : RegulationService.Account)
                .Append(Capacity is null ? null : CapacityService.Account)
                .Append(Deferral is null ? null : DeferralService.Account)
                .OfType<string>(),
        ];

    /// <summary>
    /// Whether one choice binds many steps, which a plan that is made anew at every step cannot keep.
    /// </summary>
    internal bool CommitsAhead => Capacity is not null || Deferral?.Payment == DeferralPayment.AllOrNothing;

    internal OnTimeline<ServiceSet> Read(SeriesSet series)
    {
        List<OnTimeline<IServiceInput>?> first =
        [
            Energy?.Read(series),
            .. Reserves?.Select(reserve => reserve.Read(series)) ?? [],
        ];
        var regulation = Regulation?.Read(series);
        List<OnTimeline<IServiceInput>?> last =
        [
            Capacity?.Read(series),
            Deferral?.Read(series),
            LocalLimit?.Read(series),
            Plant?.Read(series),
        ];
        return timeline =>
        {
            var regulated = regulation?.Invoke(timeline);
            IServiceInput?[] inputs =
            [
                .. first.Select(read => read?.Invoke(timeline)),
                regulated is var (input, signal)
                    ? input with
                    {
                        Clipped = LocalLimit is null ? null : Clipped(signal, timeline.Count),
                    }
                    : null,
                .. last.Select(read => read?.Invoke(timeline)),
                Connection is null ? null : new ConnectionService(Connection.ExportLimitMw, Connection.ImportLimitMw),
                .. Exclusive?.Select(group => new ExclusionService([.. group])) ?? [],
                SustainAt == SustainAt.Start ? new SustainAtStartService() : null,
            ];
            return new([.. inputs.OfType<IServiceInput>()], regulated?.Signal);
        };
    }

    internal override void Complete(Findings findings)
    {
        ReserveSettings.CheckList(Reserves ?? [], PlaceOf(nameof(Reserves)), findings);
        if (Plant is not null && Energy is null)
            findings.Refuse(PlaceOf(nameof(Plant)), "a plant needs prices to sell at; add 'energy'.");
        if (SustainAt == SustainAt.Start && Reserves is null or [] && Regulation is null && Capacity is null)
            findings.Refuse(
                PlaceOf(nameof(SustainAt)),
                "this applies to reserves, regulation and capacity, and there are none; remove it."
            );
        if (Exclusive?.Count > MaxExclusions)
            findings.Refuse(
                PlaceOf(nameof(Exclusive)),
                $"there are {Exclusive.Count:N0} groups; the limit is {MaxExclusions}."
            );
        foreach (var group in Exclusive ?? [])
        {
            if (group.Except(Sold).FirstOrDefault() is { } unknown)
                findings.Refuse(
                    PlaceOf(nameof(Exclusive)),
                    $"no service is named {Spelling.Quote(unknown)}; the services are {string.Join(", ", Sold)}."
                );
            else if (group.Count < 2 || group.Distinct().Count() < group.Count)
                findings.Refuse(
                    PlaceOf(nameof(Exclusive)),
                    "each group needs two or more different services, as in [[regulation, spinning]]."
                );
        }
    }

    private static (ClippedMeans Up, ClippedMeans Down)[] Clipped(RegulationSignal signal, int steps) =>
        [
            .. Enumerable
                .Range(0, steps)
                .Select(step => (ClippedMeans.Of(signal.In(step), 1), ClippedMeans.Of(signal.In(step), -1))),
        ];
}

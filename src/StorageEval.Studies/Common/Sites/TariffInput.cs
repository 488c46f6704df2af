using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Tariffs;
using StorageEval.Core.Time;

namespace StorageEval.Studies.Common.Sites;

/// <summary>A tariff that has been read with its price series, ready to be laid on a study's timeline.</summary>
internal sealed class TariffInput
{
    private readonly Tariff _tariff;
    private readonly StudyInputs _inputs;
    private readonly InputSeries? _realTimePrices;
    private readonly InputSeries? _exportPrices;

    private TariffInput(Tariff tariff, StudyInputs inputs)
    {
        _tariff = tariff;
        _inputs = inputs;
        _realTimePrices = tariff.RealTimePrices is { } realTime ? inputs.Read(realTime, Quantity.PricePerMwh) : null;
        _exportPrices = tariff.Export.Prices is { } export ? inputs.Read(export, Quantity.PricePerMwh) : null;
    }

    /// <summary>The series that the study's period must lie within.</summary>
    public IReadOnlyList<InputSeries> Series => [.. new[] { _realTimePrices, _exportPrices }.OfType<InputSeries>()];

    /// <summary>What the study's step must divide.</summary>
    public Duration Step =>
        Series.Select(series => series.Step).OfType<Duration>().Aggregate(_tariff.Resolution, Steps.Common);

    /// <summary>The tariff, or null after reporting its problems.</summary>
    public static TariffInput? Read(TariffSettings settings, StudyInputs inputs) =>
        inputs.Findings.Attempt(() =>
        {
            var tariff = settings.Read(inputs.Files, inputs.Findings);
            return tariff.Energy.FirstOrDefault(RewardsDemand) is { } period
                ? throw new InputException(
                    settings.Place,
                    $"{Spelling.Quote(period.Name)} has blocks of kWh per kW whose prices rise. "
                        + "They would reward a higher peak, and are not supported."
                )
                : new TariffInput(tariff, inputs);
        });

    /// <summary>Problems with the price series go to the findings, which the caller must check.</summary>
    public BillingCalendar On(Timeline timeline) =>
        new CalendarBuilder(_tariff, timeline, _inputs.Findings).Build(
            _realTimePrices?.On(timeline),
            _exportPrices?.On(timeline)
        );

    private static bool RewardsDemand(EnergyPeriod period) =>
        period
            .Blocks.Zip(period.Blocks.Skip(1), (block, next) =>
                block.DependsOnDemand && next.PricePerKwh > block.PricePerKwh
            )
            .Contains(true);
}

using System.Text.RegularExpressions;
using StorageEval.Core.Input;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series;

/// <summary>Converts a series from the unit in its header to the one that a study takes.</summary>
internal static partial class Units
{
    /// <summary>The headers of a column that gives each row's unit.</summary>
    public static readonly string[] ColumnKeys = ["unit", "units", "uom", "unitofmeasure"];

    public static string HeaderOf(Selection series) =>
        series.Unit is null ? series.Column : $"{series.Column} ({series.Unit})";

    /// <summary>Whether a cell holds a unit and nothing else, as in a row of units under the header.</summary>
    public static bool IsUnit(string cell) => UnitAlone().IsMatch(cell);

    public static TimeSeries Convert(
        SeriesReading reading,
        Quantity quantity,
        SeriesSettings settings,
        Findings findings
    ) =>
        quantity != Quantity.Plain && Factor(reading, quantity, settings, findings) is not 1 and var factor
            ? reading.Series with
            {
                Values = Array.ConvertAll(reading.Series.Values, value => value * factor),
            }
            : reading.Series;

    private static double Factor(SeriesReading reading, Quantity quantity, SeriesSettings settings, Findings findings)
    {
        // Among several columns of numbers, a column of units is for those that name none of their own.
        var source = reading.Source;
        var header =
            source.Table.Columns.Count > 1 && FactorOf(StatedUnit.Plain(source.Column)) is not null
                ? source.Column
                : HeaderOf(source);
        var place = new Place(source.Name, 0, header);
        var wanted = quantity switch
        {
            Quantity.PricePerMwh => "a price per MWh",
            Quantity.PowerMw => "MW",
            _ => "kW",
        };
        var (unit, likely) = (
            StatedUnit.Plain(source.Store.Width > 1 ? source.Column : header),
            StatedUnit.Likely(header)
        );

        // A unit that is less plainly written may have been converted by hand.
        if (FactorOf(likely) is { } likelyFactor && likelyFactor != (FactorOf(unit) ?? 1))
        {
            if (settings.Scale == 1)
                unit = likely;
            else
                findings.Warn(
                    $"{place}: 'scale' must include any conversion; the header suggests {likelyFactor / (FactorOf(unit) ?? 1):G6} to give {wanted}."
                );
        }

        if (
            likely is null
            && settings.Scale == 1
            && FactorOf(StatedUnit.Plain(Rating().Replace(source.Table.Title, ""))) is { } titled and not 1
        )
            findings.Warn(
                $"{source.Name}: the numbers were taken as {wanted}, but the title names another unit. If it is theirs, set 'scale: {titled:G9}'."
            );

        if (FactorOf(unit) is not { } factor)
        {
            if (unit is not null && settings.Column is null)
                throw new InputException(
                    place,
                    $"the header's unit does not convert to {wanted}; pick another 'column', or name this one to take its numbers as they are."
                );
            if (unit is not null || (likely is not null && FactorOf(likely) is null))
                findings.Warn(
                    $"{place}: the header's unit does not convert to {wanted}; the numbers were taken as they are."
                );
            return 1;
        }

        // A scale equal to the conversion is that conversion, made by hand; applying both would be far off.
        if (factor != 1 && Math.Abs((settings.Scale / factor) - 1) < 1e-9)
        {
            findings.Warn(
                $"{place}: 'scale: {settings.Scale}' was taken as the conversion to {wanted}, which was not applied a second time."
            );
            return 1;
        }

        if (factor != 1)
            findings.Warn(
                $"{place}: multiplied by {factor:G6} to give {wanted}{(settings.Scale == 1 ? "" : ", before 'scale'")}."
            );
        return factor;

        double? FactorOf(StatedUnit? stated) => stated?.FactorTo(quantity, reading.Series.Step);
    }

    [GeneratedRegex(@"^[(\[]?((\S{1,5}/)?[kmg]?wh?|[$€£¥%]|USD|EUR|GBP|AUD|CAD)[)\]]?$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitAlone();

    [GeneratedRegex("[0-9] ?[kmg]wh?", RegexOptions.IgnoreCase)]
    private static partial Regex Rating();
}

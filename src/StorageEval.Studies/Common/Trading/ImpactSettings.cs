using MathNet.Numerics.LinearRegression;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Markets;

namespace StorageEval.Studies.Common.Trading;

/// <summary>
/// How far the price falls for each MW of net discharge: a constant or a series of slopes, a curve, or a fit to load.
/// </summary>
internal sealed class ImpactSettings : SeriesSettings
{
    private const double MaxSlope = 1e6;
    private const int MaxPoints = 1000;

    public List<ImpactPointSettings>? Curve { get; set; }

    /// <summary>The system's load, on which the market's prices are regressed.</summary>
    public SeriesSettings? LoadMw { get; set; }

    public FitSpan? FitBy { get; set; }

    /// <summary>Of the price against load: linear by default, or convex, so that scarce hours are steeper.</summary>
    public FitShape? Shape { get; set; }

    internal override object? Abbreviation => Scale == 1 ? Value : null;

    internal override void Complete(Findings findings)
    {
        if (new object?[] { Value ?? (object?)File ?? Values, Curve, LoadMw }.Count(form => form is not null) != 1)
            findings.Refuse(
                Place,
                "give one of: a number or a series of slopes, 'curve', or 'load_mw' to fit a slope to."
            );
        else if (FitBy is not null && LoadMw is null)
            findings.Refuse(PlaceOf(nameof(FitBy)), "'fit_by' applies only with 'load_mw'; remove it.");
        else if (Shape is not null && LoadMw is null)
            findings.Refuse(PlaceOf(nameof(Shape)), "'shape' applies only with 'load_mw'; remove it.");
        else if (Curve is null && LoadMw is null)
            base.Complete(findings);
        else if (Scale != 1 || Node is not null || Column is not null || Repeat)
            findings.Refuse(
                Place,
                "'scale', 'node', 'column' and 'repeat' apply only to a series of slopes; put them in 'load_mw', or remove them."
            );
        else if (Curve is not null)
            CheckCurve(findings);
    }

    /// <summary>Null after reporting a problem.</summary>
    /// <param name="timeline">The market's.</param>
    /// <param name="prices">As given.</param>
    /// <param name="existingMw">The net discharge of the storage that those prices hold; empty if they hold none.</param>
    /// <param name="inputs">The scenario's.</param>
    internal PriceImpact? Read(Timeline timeline, double[] prices, double[] existingMw, StudyInputs inputs)
    {
        if (Curve is not null)
            return new PriceImpact([], Points());

        var impact = LoadMw is null ? ReadSlopes(timeline, inputs) : Fit(timeline, prices, existingMw, inputs);
        var wrong = Array.FindIndex(impact?.SlopePerMw ?? [], slope => slope is < 0 or > MaxSlope);
        if (wrong < 0)
            return impact;
        var when = Value is null ? $" at {timeline.Stamp(wrong)}" : "";
        inputs.Findings.Refuse(
            Place,
            $"found a slope of {impact!.SlopePerMw[wrong]:G6}{when}; it must be from 0 to {MaxSlope:N0}."
        );
        return null;
    }

    private PriceImpact? ReadSlopes(Timeline timeline, StudyInputs inputs)
    {
        var slopes = inputs.Read(this, Quantity.Plain)?.On(Value is null ? timeline : timeline.Slice(0, 1));
        return slopes is null ? null : new PriceImpact(slopes, []);
    }

    private ImpactPoint[] Points() =>
        [
            .. Curve!
                .Select(point => new ImpactPoint(point.Mw, -point.PriceChange))
                .Append(new(0, 0))
                .Distinct()
                .OrderBy(point => point.Mw),
        ];

    private void CheckCurve(Findings findings)
    {
        var (points, place) = (Points(), PlaceOf(nameof(Curve)));
        if (points.Length < 2 || Curve!.Count > MaxPoints)
            findings.Refuse(
                place,
                $"a curve takes 1 to {MaxPoints:N0} points besides the origin, such as {{mw: 1000, price_change: -2}}."
            );
        foreach (
            var (from, to) in points
                .Zip(points.Skip(1))
                .Where(pair => pair.Second.Mw == pair.First.Mw || pair.Second.PriceDrop < pair.First.PriceDrop)
                .Take(1)
        )
        {
            findings.Refuse(
                place,
                $"price_change is {0 - from.PriceDrop} at {from.Mw} MW and {0 - to.PriceDrop} at {to.Mw} MW; "
                    + "it must be 0 at 0 MW, have one value at each power, and never rise as net discharge does."
            );
        }
    }

    /// <summary>
    /// Least squares of price on the load that existing storage left to others, over the period or by month.
    /// </summary>
    private PriceImpact? Fit(Timeline timeline, double[] prices, double[] existingMw, StudyInputs inputs)
    {
        if (inputs.Read(LoadMw!, Quantity.PowerMw)?.On(timeline) is not { } loadMw)
            return null;

        var servedMw = Vectors.Plus(loadMw, existingMw, -1);
        var slopes = new double[prices.Length];
        var curves = Shape == FitShape.Convex ? new ImpactPoint[prices.Length][] : null;
        var period = new StepRange(timeline.LocalStartOf(0).Date, 0, timeline.Count);
        foreach (var span in FitBy == FitSpan.Month ? timeline.Months() : [period])
        {
            var spanMw = servedMw[span.First..span.End];
            var spanPrices = prices[span.First..span.End];
            if (LinearSlope(span, spanMw, spanPrices, inputs.Findings) is not { } slope)
                return null;
            slopes.AsSpan(span.First, span.Count).Fill(slope);
            if (curves is null)
                continue;

            var supply = SupplyCurve.Fit(spanMw, spanPrices);
            for (var step = span.First; step < span.End; step++)
            {
                slopes[step] = supply.SlopeAt(loadMw[step]);
                curves[step] = supply.ImpactAt(loadMw[step]);
            }
        }

        var isOneSlope = curves is null && FitBy != FitSpan.Month;
        return new PriceImpact(isOneSlope ? slopes[..1] : slopes, []) { CurveOfStep = curves };
    }

    /// <summary>Null after reporting that prices do not rise with load.</summary>
    private double? LinearSlope(StepRange span, double[] loadMw, double[] prices, Findings findings)
    {
        var isConstant = loadMw.Min() == loadMw.Max();
        var slope = isConstant ? 0 : SimpleRegression.Fit(loadMw, prices).B;
        if (!isConstant && slope >= 0)
            return slope;

        var cause = isConstant ? "this load never changes" : $"prices fall as this load rises (slope {slope:G3})";
        findings.Refuse(
            PlaceOf(nameof(LoadMw)),
            $"from {span.Date:uuuu-MM-dd}, {cause}, "
                + "so no price impact can be fitted. Check the load and its time zone, or give a slope."
        );
        return null;
    }
}

/// <summary>At this net discharge of the fleet, the price differs from its baseline by so much.</summary>
internal sealed class ImpactPointSettings : Section
{
    [Bounds(-1e9, 1e9)]
    public required double Mw { get; set; }

    [Bounds(-1e9, 1e9)]
    public required double PriceChange { get; set; }
}

internal enum FitSpan
{
    Period,
    Month,
}

internal enum FitShape
{
    Linear,
    Convex,
}

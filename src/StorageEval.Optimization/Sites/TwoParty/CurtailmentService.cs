using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Sites.TwoParty;

/// <summary>Lets the project's PV be curtailed wherever its energy has a negative price for either party.</summary>
internal sealed class CurtailmentService(MicrogridDispatch grid, int first) : IService
{
    public const string Curtailed = "curtailed PV";

    public void AddTo(DispatchModel model)
    {
        if (!grid.OwnsPv || grid.Site.PvKw is not { } pvKw)
            return;
        var calendar = grid.Site.Terms.Calendar;
        double[]?[] prices = [grid.Utility?.Prices, calendar.RealTimePricePerKwh, calendar.ExportPricePerKwh];
        var curtailedMw = new Variable?[model.Steps];
        var peakMw = pvKw.Max() / 1000;
        for (int step = 0, at = first; step < model.Steps; step++, at++)
        {
            if (pvKw[at] <= 0 || !prices.Any(series => series?[at] < 0))
                continue;
            var variable = model.Program.AddVariable(0, pvKw[at] / 1000, peakMw);
            model.SiteMw.Add(step, variable, -1);
            curtailedMw[step] = variable;
        }

        model.Readings.Add(new(new(Curtailed, null), curtailedMw));
    }
}

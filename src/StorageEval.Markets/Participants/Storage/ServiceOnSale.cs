using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>A service in a store's dispatch model, whose prices start at an offset among all the prices.</summary>
internal sealed class ServiceOnSale(ServiceTerms terms, double[] prices, int offset) : IService
{
    private double[] _mostMw = [];

    public ServiceTerms Terms => terms;

    public Variable[] Mw { get; private set; } = [];

    /// <summary>
    /// Has a store back so much of a service in a step, under the terms of the day-ahead step that holds it.
    /// </summary>
    public static void Promise(StoreModel store, int step, ServiceTerms terms, int award, Linear mw)
    {
        store.PromiseUp(step, mw * terms.Up[award], terms.SustainHours);
        store.PromiseDown(step, mw * terms.Down[award], terms.SustainHours);
        store.DeployedUpMw.Add(step, mw, terms.DeployedUp[award]);
        store.DeployedDownMw.Add(step, mw, terms.DeployedDown[award]);
    }

    public void AddTo(DispatchModel model)
    {
        var store = model.Stores[0];
        _mostMw = [.. Enumerable.Range(0, model.Steps).Select(step => terms.MostMw(store.Asset, step))];
        Mw = store.AddPowers(model.Steps, 0);
        Free(model.Program);
        for (var step = 0; step < model.Steps; step++)
        {
            Promise(store, step, terms, step, Mw[step]);
            var quote = new Quote(prices, offset + step);
            model.Ledger.Sell(terms.Name, step, quote, model.StepHours, [new Offer(0, Mw[step])]);
        }
    }

    /// <summary>Lets the next solve choose the quantities.</summary>
    public void Free(MathProgram program)
    {
        for (var step = 0; step < Mw.Length; step++)
            program.SetBounds(Mw[step], 0, _mostMw[step]);
    }

    public void Fix(MathProgram program, double[] mw)
    {
        for (var step = 0; step < Mw.Length; step++)
            program.Fix(Mw[step], mw[step]);
    }
}

/// <summary>Capacity that a store has sold, in a dispatch model on day-ahead steps or finer ones.</summary>
internal sealed class CapacityHeld(ServiceTerms terms, double mw) : IService
{
    public void AddTo(DispatchModel model)
    {
        var stepsPerAward = model.Steps / terms.Up.Length;
        for (var step = 0; step < model.Steps; step++)
            ServiceOnSale.Promise(model.Stores[0], step, terms, step / stepsPerAward, mw);
    }
}

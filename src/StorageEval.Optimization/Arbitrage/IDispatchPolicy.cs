namespace StorageEval.Optimization.Arbitrage;

/// <summary>A store's best response to the price of a step, given a forecast of the later ones. Any thread may call it, one at a time.</summary>
internal interface IDispatchPolicy
{
    /// <summary>The first step of the best plan from <paramref name="step"/>, which opens holding <paramref name="socMwh"/>.</summary>
    double NetMw(int step, double socMwh, double price);
}

using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Optimization.Retail;

/// <summary>A price on the highest net load in some steps.</summary>
/// <param name="Steps">Counted from the plan's first step.</param>
/// <param name="PricePerMw">Above zero.</param>
/// <param name="FloorMw">What is paid for in any case.</param>
internal sealed record PeakCharge(int[] Steps, double PricePerMw, double FloorMw);

/// <summary>
/// One store without self-discharge behind a load, with a price of zero or more for energy and prices on peaks.
/// </summary>
/// <param name="Asset">The store.</param>
/// <param name="StepHours">The length of each step.</param>
/// <param name="LoadMw">Zero or more.</param>
/// <param name="PricePerMwh">On the net load.</param>
/// <param name="Peaks">The demand charges, which add together.</param>
/// <param name="StorageExports">Whether it may discharge more than the load.</param>
/// <param name="StartMwh">Its first state.</param>
/// <param name="End">The range of its last state.</param>
internal sealed record PeakProblem(
    StorageAsset Asset,
    double StepHours,
    double[] LoadMw,
    double[] PricePerMwh,
    PeakCharge[] Peaks,
    bool StorageExports,
    double StartMwh,
    EnergyRange End
);

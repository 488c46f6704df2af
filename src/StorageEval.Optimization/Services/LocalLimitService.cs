using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Services;

/// <summary>
/// Bounds on the power out through the connection, regulation's peaks included.
/// An excess costs a penalty times its square for each hour.
/// </summary>
[StoredName("local-limit")]
internal sealed record LocalLimitService(double[]? UpperMw, double[]? LowerMw, double PenaltyPerMw2Hour)
    : IService,
        IServiceInput
{
    public const string Account = "local_limit";

    public string Name => Account;

    public bool JoinsAssets => true;

    public bool ActsWithoutStorage => true;

    public IService For(int first, int count) =>
        this with
        {
            UpperMw = UpperMw?[first..(first + count)],
            LowerMw = LowerMw?[first..(first + count)],
        };

    public void Complete(DispatchModel model)
    {
        var unitMw = model.Stores.Sum(store => store.UnitMw);
        for (var step = 0; step < model.Steps; step++)
        {
            if (UpperMw is not null)
            {
                var swingUpMw = Linear.Sum(model.Stores.Select(store => store.SwingUpMw[step]));
                Penalise(step, swingUpMw + model.ExportMw(step) - UpperMw[step]);
            }

            if (LowerMw is not null)
            {
                var swingDownMw = Linear.Sum(model.Stores.Select(store => store.SwingDownMw[step]));
                Penalise(step, swingDownMw - model.ExportMw(step) + LowerMw[step]);
            }
        }

        void Penalise(int step, Linear beyondMw)
        {
            var excessMw = model.Program.AddVariable(0, double.PositiveInfinity, unitMw);
            model.Program.AddAtMost(beyondMw, excessMw);
            model.Ledger.Penalise(Account, step, excessMw, PenaltyPerMw2Hour, model.StepHours);
        }
    }
}

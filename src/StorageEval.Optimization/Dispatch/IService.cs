namespace StorageEval.Optimization.Dispatch;

/// <summary>
/// One use of storage, or one limit on it. No service knows another: they meet only in the model's shared totals.
/// </summary>
internal interface IService
{
    /// <summary>Adds variables, revenue and terms in the shared totals. An instance serves one model.</summary>
    void AddTo(DispatchModel model) { }

    /// <summary>Prices or limits the shared totals, once every service has added to them.</summary>
    void Complete(DispatchModel model) { }
}

using StorageEval.Core;

namespace StorageEval.Grains;

/// <summary>Work as a worker grain holds it, whatever the types of its cases.</summary>
internal abstract record SiloWork
{
    public abstract Task<object> SolveBoxedAsync(object item, SiloServices silo, CancellationToken cancellation);

    public virtual void Finish() { }
}

/// <summary>Work that may use the silo it runs on.</summary>
internal abstract record SiloWork<TCase, TResult> : SiloWork
{
    public abstract Task<TResult> SolveAsync(TCase item, SiloServices silo, CancellationToken cancellation);

    public sealed override async Task<object> SolveBoxedAsync(
        object item,
        SiloServices silo,
        CancellationToken cancellation
    )
    {
        var unboxed = ((Box<TCase>)item).Value;
        var result = await SolveAsync(unboxed, silo, cancellation);
        return new Box<TResult>(result);
    }
}

/// <summary>Keeps a value's declared type, by which it is packed.</summary>
internal sealed record Box<T>(T Value);

/// <summary>A study's calculation, which a worker disposes only if no other worker shares it.</summary>
internal sealed record Calculation<TCase, TResult>(IWork<TCase, TResult> Work, bool OwnsWork) : SiloWork<TCase, TResult>
{
    public override Task<TResult> SolveAsync(TCase item, SiloServices silo, CancellationToken cancellation) =>
        silo.OnFreeCoreAsync(() => Work.Solve(item, cancellation), cancellation);

    public override void Finish()
    {
        if (OwnsWork)
            (Work as IDisposable)?.Dispose();
    }
}

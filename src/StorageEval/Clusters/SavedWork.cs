using System.Security.Cryptography;
using System.Text;
using StorageEval.Data.Runs;
using StorageEval.Runs;

namespace StorageEval.Clusters;

/// <summary>Tells whether a run is getting anywhere, from the checkpoints and cases that it has saved.</summary>
/// <param name="store">The run's.</param>
internal sealed class SavedWork(RunStore store)
{
    private const string MarkName = "work-at-last-attempt";

    /// <summary>Changes whenever a checkpoint or a case is saved.</summary>
    public async Task<byte[]> MarkAsync(CancellationToken cancellation)
    {
        var names = (await store.At(Attempt.WorkFolder).ListAsync(cancellation)).Where(name =>
            !name.Split('/').Contains(StoredCheckpoints.RowsFolder)
        );
        return SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', names)));
    }

    /// <summary>Whether anything has been saved since any silo last asked this.</summary>
    public async Task<bool> HasGrownAsync(CancellationToken cancellation)
    {
        var mark = await MarkAsync(cancellation);
        try
        {
            if ((await store.ReadAsync(MarkName, cancellation)).Span.SequenceEqual(mark))
                return false;
        }
        catch (DamagedDataException)
        {
            // The first attempt finds no mark.
        }

        await store.WriteAsync(MarkName, mark, cancellation);
        return true;
    }
}

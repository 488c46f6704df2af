using StorageEval.Core;
using StorageEval.Core.Records;

namespace StorageEval.Data.Records;

/// <summary>
/// Gives each case of a piece of work the key under which its result is saved. It is a hash of all the data of both,
/// and of the shape of the result, so a result is found only for the same question and can always be read.
/// </summary>
internal sealed class CaseKeys<TCase, TResult>(IWork<TCase, TResult> work)
{
    private readonly Lazy<string> _question = new(() =>
        TreeBytes.Hash(
            StoredNode.From(
                new { Work = new DataDigest().Of(work, typeof(object)), Result = RecordShape.Of(typeof(TResult)) }
            )
        )
    );

    public string Of(TCase item) =>
        TreeBytes.Hash(
            StoredNode.From(new { Question = _question.Value, Case = new DataDigest().Of(item, typeof(TCase)) })
        );
}

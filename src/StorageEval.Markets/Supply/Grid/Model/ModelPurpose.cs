namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>Which of the two passes of a clearing a model is built for.</summary>
internal enum ModelPurpose
{
    /// <summary>
    /// To choose which units run. Storage and quadratic offers may be approximate, since it sets no award.
    /// </summary>
    Commitment,

    /// <summary>To find the outputs, awards and prices of a given commitment.</summary>
    Dispatch,
}

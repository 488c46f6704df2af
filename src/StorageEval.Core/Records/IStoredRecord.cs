namespace StorageEval.Core.Records;

/// <summary>
/// Plain data that the run store keeps. It and its parts are written by the names of their public properties, so a
/// change to any of those needs a new version and a migration. Types may be renamed and moved freely.
/// </summary>
internal interface IStoredRecord
{
    static abstract RecordFormat StoredAs { get; }
}

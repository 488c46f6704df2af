namespace StorageEval.Core.Records;

/// <summary>All that stored data depends on in a type: a line with each member's path and content.</summary>
internal static class RecordShape
{
    /// <exception cref="NotSupportedException">It is not plain data.</exception>
    public static List<string> Of(Type type) => [.. Lines(type, "", [])];

    private static IEnumerable<string> Lines(Type type, string path, Type[] enclosing)
    {
        var optional = Nullable.GetUnderlyingType(type) is null ? "" : "?";
        switch (PlainType.Of(type))
        {
            case PlainType.Whole whole:
                return [$"{path}{optional}: {whole.Value.Name}"];
            case PlainType.Sequence sequence:
                RecordBuilder.CollectionFor(type, sequence.Item);
                return sequence.Item == typeof(double)
                    ? Lines(typeof(double[]), path, enclosing)
                    : Lines(sequence.Item, $"{path}[]", enclosing);
            case PlainType.Record record when !enclosing.Contains(record.Type):
                Type[] within = [.. enclosing, record.Type];
                return record.Fields.SelectMany(
                    (field, index) => Lines(field.FieldType, $"{path}{optional}.{record.Names[index]}", within)
                );
            default:
                return [$"{path}: as the record at depth {Array.IndexOf(enclosing, type)}"];
        }
    }
}

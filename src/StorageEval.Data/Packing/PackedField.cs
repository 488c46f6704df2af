using System.Reflection;
using System.Reflection.Emit;
using MessagePack;
using StorageEval.Core.Records;

namespace StorageEval.Data.Packing;

internal static class PackedFields
{
    /// <summary>The <see cref="DataFields"/>, inherited ones first.</summary>
    public static FieldInfo[] Of(Type type) => [.. InOrderOfName(type)];

    public static string Signature(FieldInfo field) => $"{field.FieldType} {field.Name}";

    private static IEnumerable<FieldInfo> InOrderOfName(Type? type)
    {
        if (type is null)
            return [];
        var own = DataFields.DeclaredBy(type).OrderBy(field => field.Name, StringComparer.Ordinal);
        return InOrderOfName(type.BaseType).Concat(own);
    }
}

/// <summary>One field of a type, whether public, private or read-only.</summary>
internal abstract class PackedField<TOwner>
{
    public static PackedField<TOwner>[] All() =>
        [
            .. PackedFields
                .Of(typeof(TOwner))
                .Select(one =>
                    (PackedField<TOwner>)
                        Activator.CreateInstance(typeof(Typed<>).MakeGenericType(typeof(TOwner), one.FieldType), one)!
                ),
        ];

    public abstract void Write(ref MessagePackWriter writer, ref TOwner owner, MessagePackSerializerOptions options);

    public abstract void Read(ref MessagePackReader reader, ref TOwner owner, MessagePackSerializerOptions options);

    private sealed class Typed<TValue>(FieldInfo info) : PackedField<TOwner>
    {
        private readonly Accessor _slotOf = Emit(info);

        private delegate ref TValue Accessor(ref TOwner owner);

        public override void Write(
            ref MessagePackWriter writer,
            ref TOwner owner,
            MessagePackSerializerOptions options
        ) => options.Resolver.GetFormatterWithVerify<TValue>().Serialize(ref writer, _slotOf(ref owner), options);

        public override void Read(
            ref MessagePackReader reader,
            ref TOwner owner,
            MessagePackSerializerOptions options
        ) => _slotOf(ref owner) = options.Resolver.GetFormatterWithVerify<TValue>().Deserialize(ref reader, options);

        // Reflection would box every number, and expression trees cannot set a read-only field.
        private static Accessor Emit(FieldInfo target)
        {
            var method = new DynamicMethod(
                target.Name,
                typeof(TValue).MakeByRefType(),
                [typeof(TOwner).MakeByRefType()],
                restrictedSkipVisibility: true
            );
            var code = method.GetILGenerator();
            code.Emit(OpCodes.Ldarg_0);
            if (!typeof(TOwner).IsValueType)
                code.Emit(OpCodes.Ldind_Ref);
            code.Emit(OpCodes.Ldflda, target);
            code.Emit(OpCodes.Ret);
            return method.CreateDelegate<Accessor>();
        }
    }
}

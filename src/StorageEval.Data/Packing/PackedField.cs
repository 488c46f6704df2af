using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Serialization;
using MessagePack;

namespace StorageEval.Data.Packing;

internal static class PackedFields
{
    private const BindingFlags Declared = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>The fields, inherited ones too, without those marked <see cref="IgnoreDataMemberAttribute"/>.</summary>
    public static IEnumerable<FieldInfo> Of(Type? type)
    {
        if (type is null)
            return [];
        var ignored = type.GetMembers(Declared)
            .Where(member => member.IsDefined(typeof(IgnoreDataMemberAttribute)))
            .Select(member => member is PropertyInfo ? $"<{member.Name}>k__BackingField" : member.Name);
        return Of(type.BaseType).Concat(type.GetFields(Declared).ExceptBy(ignored, one => one.Name).OrderBy(one => one.Name, StringComparer.Ordinal));
    }
}

/// <summary>One field of a type, whether public, private or read-only.</summary>
internal abstract class PackedField<TOwner>(FieldInfo field)
{
    public string Signature { get; } = $"{field.FieldType} {field.Name}";

    public static PackedField<TOwner>[] All() =>
    [
        .. PackedFields.Of(typeof(TOwner)).Select(one =>
            (PackedField<TOwner>)Activator.CreateInstance(typeof(Typed<>).MakeGenericType(typeof(TOwner), one.FieldType), one)!),
    ];

    public abstract void Write(ref MessagePackWriter writer, ref TOwner owner, MessagePackSerializerOptions options);

    public abstract void Read(ref MessagePackReader reader, ref TOwner owner, MessagePackSerializerOptions options);

    private sealed class Typed<TValue>(FieldInfo info) : PackedField<TOwner>(info)
    {
        private readonly Accessor _slotOf = Emit(info);

        private delegate ref TValue Accessor(ref TOwner owner);

        public override void Write(ref MessagePackWriter writer, ref TOwner owner, MessagePackSerializerOptions options) =>
            options.Resolver.GetFormatterWithVerify<TValue>().Serialize(ref writer, _slotOf(ref owner), options);

        public override void Read(ref MessagePackReader reader, ref TOwner owner, MessagePackSerializerOptions options) =>
            _slotOf(ref owner) = options.Resolver.GetFormatterWithVerify<TValue>().Deserialize(ref reader, options);

        // Reflection would box every number, and expression trees cannot set a read-only field.
        private static Accessor Emit(FieldInfo target)
        {
            var method = new DynamicMethod(target.Name, typeof(TValue).MakeByRefType(), [typeof(TOwner).MakeByRefType()], restrictedSkipVisibility: true);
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

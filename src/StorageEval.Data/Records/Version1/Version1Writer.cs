using System.Buffers;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using MessagePack;
using StorageEval.Core.Records;
using StorageEval.Core.Settings;

namespace StorageEval.Data.Records.Version1;

/// <summary>
/// Packs an input, or the request for one, as 0.1.0 and 0.2.0 did. Their runs are recognised by hashes of those bytes.
/// Members that they did not have are left out.
/// </summary>
internal sealed class Version1Writer
{
    // As in Version1Reader.
    private readonly Dictionary<object, int> _met = new(ReferenceEqualityComparer.Instance);

    public static byte[] Write(string record, StoredNode tree)
    {
        var bytes = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(bytes);
        new Version1Writer().Write(ref writer, tree, Layouts.RootOf(record));
        writer.Flush();
        return bytes.WrittenSpan.ToArray();
    }

    public static string HashOf(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    /// <summary>A node of a scenario as version 1 had it.</summary>
    public static StoredNode TreeOf(SettingNode node)
    {
        var placed = StoredNode.From(new { node.Place });
        return node switch
        {
            ScalarNode scalar => Typed("ScalarNode").With("Text", scalar.Text).With("Number", scalar.Number),
            ListNode list => Typed("ListNode").With("Items", list.Items.Select(TreeOf)),
            MapNode map => Typed("MapNode").With("Entries", map.Entries.Select(TreeOf)),
            _ => Typed("NullNode"),
        };

        StoredNode Typed(string type) => placed.With(Layouts.TypeMember, type);
    }

    public static StoredNode TreeOf(KeyValuePair<string, SettingNode> entry) =>
        StoredNode.From(new { entry.Key, Value = TreeOf(entry.Value) });

    private void Write(ref MessagePackWriter writer, StoredNode node, string type)
    {
        if (node.IsNull)
        {
            writer.WriteNil();
            return;
        }

        switch (type)
        {
            case "bool":
                writer.Write(node.Flag);
                break;
            case "integer":
                writer.Write(node.Long);
                break;
            case "double":
                writer.Write(node.Number);
                break;
            case "text":
                writer.Write(node.Text);
                break;
            case "numbers":
                if (!TryWriteMet(ref writer, node.Value!))
                    writer.Write(MemoryMarshal.AsBytes(node.Numbers.AsSpan()));
                break;
            case [.., '[', ']']:
                var itemType = type[..^2];
                writer.WriteArrayHeader(node.Items.Count);
                foreach (var item in node.Items)
                    Write(ref writer, item, itemType);
                break;
            case "SettingNode":
                WriteDerived(ref writer, node);
                break;
            default:
                WriteByLayout(ref writer, node, Layouts.Of(type));
                break;
        }
    }

    private void WriteDerived(ref MessagePackWriter writer, StoredNode node)
    {
        const string Assembly = "StorageEval.Core, Version=0.1.0.0, Culture=neutral, PublicKeyToken=null";
        var layout = Layouts.Of(node[Layouts.TypeMember].Text);
        writer.WriteMapHeader(1);
        if (!TryWriteMet(ref writer, layout))
            writer.Write($"StorageEval.Core.Settings.{layout.Name}, {Assembly}");
        WriteByLayout(ref writer, node, layout);
    }

    private void WriteByLayout(ref MessagePackWriter writer, StoredNode node, Layout layout)
    {
        if (layout.Kind == LayoutKind.Enum)
        {
            writer.Write(Array.IndexOf(layout.Fields, node.Text));
            return;
        }

        if (layout.Kind == LayoutKind.Class && TryWriteMet(ref writer, node.Members))
            return;
        if (layout.Kind == LayoutKind.Tuple)
        {
            writer.WriteArrayHeader(layout.Fields.Length);
        }
        else
        {
            writer.WriteArrayHeader(layout.Fields.Length + 1);
            writer.Write(layout.Checks[0]);
        }

        var fields = Version1Times.ToFields(layout.Name, node);
        foreach (var (index, name) in layout.Fields.Index())
            Write(ref writer, fields[name], layout.FieldTypes[index]);
    }

    private bool TryWriteMet(ref MessagePackWriter writer, object value)
    {
        if (_met.TryAdd(value, _met.Count))
            return false;
        writer.Write(_met[value]);
        return true;
    }
}

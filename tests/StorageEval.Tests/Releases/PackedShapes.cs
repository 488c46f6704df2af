using System.Reflection;
using StorageEval.Clusters;
using StorageEval.Core.Grids;
using StorageEval.Core.Series;
using StorageEval.Core.Tariffs;
using StorageEval.Data.Packing;
using StorageEval.Optimization.Decomposition;
using StorageEval.Runs;
using StorageEval.Studies.Common;
using StorageEval.Sweeps;

namespace StorageEval.Tests.Releases;

/// <summary>The layout of every type that a run store can hold, as a line for each layout that opens and each choice of an enum.</summary>
internal static class PackedShapes
{
    public static SortedSet<string> Lines()
    {
        var studyStates = typeof(IStudy)
            .Assembly.GetTypes()
            .Where(type => type.IsAssignableTo(typeof(IStudy)))
            .Select(study => study.GetNestedType("Progress", BindingFlags.NonPublic));
        Stack<Type> open = new([
            .. studyStates.OfType<Type>(),
            typeof(CoordinationState),
            typeof(CaseResult),
            typeof(Submission),
            typeof(RunStatus),
            typeof(NamedSeries),
            typeof(Tariff),
            typeof(GridFile),
            typeof(GridActuals),
        ]);
        var (seen, lines) = (new HashSet<Type>(), new SortedSet<string>(StringComparer.Ordinal));
        while (open.TryPop(out var type))
        {
            if (!seen.Add(type))
                continue;
            var parts = type.IsArray ? [type.GetElementType()!] : type.GenericTypeArguments.ToList();
            if (type.IsEnum)
            {
                lines.UnionWith(Enum.GetValues(type).Cast<Enum>().Select(choice => $"{type}.{choice} = {choice:D}"));
            }
            else if (!type.IsArray && type.Namespace?.Split('.')[0] == nameof(StorageEval))
            {
                lines.UnionWith(
                    PackedFields
                        .Layouts(type)
                        .Select(fields => $"{type}: {string.Join("; ", fields.Select(PackedFields.Signature))}")
                );
                parts.AddRange([
                    .. PackedFields.Of(type).Select(field => field.FieldType),
                    .. type.Assembly.GetTypes().Where(other => other.IsAssignableTo(type)),
                ]);
            }

            parts.ForEach(open.Push);
        }

        return lines;
    }
}

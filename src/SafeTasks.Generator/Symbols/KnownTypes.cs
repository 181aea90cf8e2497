using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

/// <summary>Recognises types by name, which needs no compilation and costs nothing in a project without tasks.</summary>
internal static class KnownTypes
{
    public const string RuntimeAssembly = "SafeTasks.Runtime";

    public const string DistributedTask = "SafeTasks.DistributedTaskAttribute";
    public const string Capture = "SafeTasks.CaptureAttribute";
    public const string Resource = "SafeTasks.ResourceAttribute";
    public const string Partition = "SafeTasks.PartitionAttribute";
    public const string WorkerLocal = "SafeTasks.WorkerLocalAttribute";
    public const string ExactJobArguments = "SafeTasks.ExactJobArgumentsAttribute";
    public const string Shippable = "SafeTasks.ShippableAttribute";
    public const string ShipsAs = "SafeTasks.ShipsAsAttribute";
    public const string NoLongerShips = "SafeTasks.NoLongerShipsAttribute";
    public const string FormatterFor = "SafeTasks.MessagePackFormatterForAttribute";
    public const string PublishedType = "SafeTasks.CompilerServices.PublishedTypeAttribute";
    public const string PublishedLayout = "SafeTasks.CompilerServices.PublishedLayoutAttribute";
    public const string PublishedShapes = "SafeTasks.CompilerServices.PublishedShapesAttribute";
    public const string GenericTask = "SafeTasks.CompilerServices.GenericTaskAttribute";
    public const string NeedsTask = "SafeTasks.CompilerServices.NeedsTaskAttribute";
    public const string Broadcast = "SafeTasks.Broadcast";
    public const string Dataset = "SafeTasks.Dataset";
    public const string Engine = "SafeTasks.SafeTaskEngine";
    public const string TaskClosure = "SafeTasks.ITaskClosure";
    public const string TaskContext = "SafeTasks.TaskContext";
    public const string IgnoreMember = "MessagePack.IgnoreMemberAttribute";
    public const string Key = "MessagePack.KeyAttribute";
    public const string Union = "MessagePack.UnionAttribute";
    public const string MessagePackObject = "MessagePack.MessagePackObjectAttribute";
    public const string MessagePackFormatter = "MessagePack.MessagePackFormatterAttribute";
    public const string FromKeyedServices = "Microsoft.Extensions.DependencyInjection.FromKeyedServicesAttribute";
    public const string Sequence = "System.Collections.Generic.IEnumerable";
    public const string CancellationToken = "System.Threading.CancellationToken";
    public const string AsyncEnumerable = "System.Collections.Generic.IAsyncEnumerable";
    public const string Obsolete = "System.ObsoleteAttribute";
    public const string CompilerGenerated = "System.Runtime.CompilerServices.CompilerGeneratedAttribute";

    /// <summary>Whether the type has this dotted name, whatever its type arguments.</summary>
    public static bool Is(this ITypeSymbol? type, string fullName)
    {
        var end = fullName.Length;
        for (ISymbol? part = type as INamedTypeSymbol; part is not null; part = part.ContainingSymbol)
        {
            var name = part.Name;
            var start = end - name.Length;
            if (start < 0 || name.Length == 0 || string.CompareOrdinal(fullName, start, name, 0, name.Length) != 0)
                return false;
            if (start == 0)
                return part.ContainingSymbol is INamespaceSymbol { IsGlobalNamespace: true };
            if (fullName[start - 1] != '.')
                return false;
            end = start - 1;
        }

        return false;
    }

    /// <summary>Whether the type is, derives from or implements the named type.</summary>
    public static bool IsOrInherits(this ITypeSymbol type, string fullName)
    {
        // Each type is asked this dozens of times, so nothing is allocated.
        for (var level = type; level is not null; level = level.BaseType)
        {
            if (level.Is(fullName))
                return true;
        }

        foreach (var contract in type.AllInterfaces)
        {
            if (contract.Is(fullName))
                return true;
        }

        return false;
    }

    public static IEnumerable<INamedTypeSymbol> SelfAndBases(this ITypeSymbol type)
    {
        for (var current = type as INamedTypeSymbol ?? type.BaseType; current is not null; current = current.BaseType)
            yield return current;
    }

    public static AttributeData? FindAttribute(this ISymbol symbol, string fullName) =>
        symbol.GetAttributes() is { IsEmpty: false } attributes ? attributes.Find(fullName) : null;

    public static AttributeData? Find(this IReadOnlyList<AttributeData> attributes, string fullName)
    {
        for (var index = 0; index < attributes.Count; index++)
        {
            if (attributes[index].AttributeClass.Is(fullName))
                return attributes[index];
        }

        return null;
    }

    public static bool HasAttribute(this ISymbol symbol, string fullName) => symbol.FindAttribute(fullName) is not null;

    /// <summary>Whether it is a declared task. A lambda's mark only gives it options.</summary>
    public static bool IsTask(this IMethodSymbol method) =>
        method.MethodKind != MethodKind.AnonymousFunction && method.HasAttribute(DistributedTask);
}

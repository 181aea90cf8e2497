using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Library;

/// <summary>The library methods that change an object. Any other is taken to leave it alone, as a logger, pool or client does.</summary>
internal static class Mutators
{

    // Types with state that are not collections, and how the names of their changing methods begin.
    private static readonly (string Type, string[] Prefixes)[] OfOtherTypes =
    [
        ("System.Text.StringBuilder", ["Append", "Clear", "Insert", "Remove", "Replace"]),
        ("System.Random", ["Next", "Shuffle", "GetItems", "GetString", "GetHexString"]),
        ("System.Collections.Generic.PriorityQueue", ["Enqueue", "Dequeue", "TryDequeue", "Remove", "Clear"]),
        ("System.Collections.Concurrent.BlockingCollection", ["Take"]),
        ("System.Diagnostics.Stopwatch", ["Start", "Stop", "Restart", "Reset"]),
        ("System.IO.MemoryStream", ["Write", "SetLength"]),
        ("System.IO.StringWriter", ["Write"]),
        ("System.Threading.Channels.ChannelWriter", ["Write", "TryWrite", "Complete", "TryComplete"]),
        ("System.Threading.Channels.ChannelReader", ["Read", "TryRead"]),
        ("System.Threading.Tasks.TaskCompletionSource", ["Set", "TrySet"]),
        ("System.Threading.CancellationTokenSource", ["Cancel"]),
        ("System.Xml.Linq.XObject", ["Add", "Remove", "Replace", "Set"]),
        ("System.Data.DataTable", ["Clear", "ImportRow", "Load", "Merge"]),
    ];

    // Static methods that work in place on each collection or buffer that they are given first.
    private static readonly HashSet<string> InPlace =
    [
        "Clear", "Fill", "Replace", "ReplaceAny", "ReplaceAnyExcept", "Reverse", "SetByte", "SetCount", "Shuffle", "Sort",
        "GetValueRefOrAddDefault",
    ];

    private static readonly HashSet<string> Destinations = ["destination", "destinationArray", "dst", "outArray", "outputBuffer"];

    public static bool Changes(Call call, Argument argument, ITypeSymbol actualType) => argument.Parameter is { } parameter
        ? call.Method.IsInFramework() && ChangesArgument(call.Method, parameter)
        : ChangesReceiver(call.Method, actualType);

    public static bool OnlyReadsReference(IMethodSymbol method) =>
        method.IsInFramework() && (method.Name is "Read" or "VolatileRead" || method.ContainingType.Name is "Unsafe" or "MemoryMarshal");

    public static bool ChangesReceiver(IMethodSymbol method, ITypeSymbol receiver)
    {
        if (method.FrameworkName() is not { } name)
            return false;

        var owner = method.ContainingType;
        if (CollectionMethods.Changing.Contains(name) && (Containers.IsSequence(owner) || owner.FrameworkName() == "AlternateLookup"))
            return !IsPersistent(method) && !method.InheritedDeclarations().Append(method).Any(IsOfImmutable);

        return OfOtherTypes.Any(known =>
            known.Prefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal)) && receiver.IsOrInherits(known.Type));
    }

    private static bool IsOfImmutable(ISymbol member) => member.ContainingType.IsImmutableCollection();

    // A method that returns a sequence gives a changed copy or a view, as SortedSet.Reverse does. BitArray returns itself.
    private static bool IsPersistent(IMethodSymbol method) =>
        (method is { Name: "Reverse", ReturnsVoid: false }
            || SymbolEqualityComparer.Default.Equals(method.ReturnType, method.ContainingType))
        && !method.ContainingType.Is("System.Collections.BitArray");

    private static bool ChangesArgument(IMethodSymbol method, IParameterSymbol parameter)
    {
        var type = parameter.OriginalDefinition.Type;
        if (type.Name is "Span" or "Memory")
        {
            // Outside MemoryExtensions and a few constructors, a method that only reads asks for a read-only span.
            var onlyReads = method.IsExtensionMethod || method.MethodKind == MethodKind.Constructor
                || method.Name is "Create" or "GetReference";
            return parameter.Ordinal > 0 || !onlyReads || InPlace.Contains(method.Name);
        }

        if (type is IArrayTypeSymbol || type.SpecialType == SpecialType.System_Array)
        {
            return Destinations.Contains(parameter.Name)
                || (InPlace.Contains(method.Name) && !method.ContainingType.Is("System.Linq.Enumerable") && method.ReturnsVoid)
                || (method.Name is "CopyTo" or "NextBytes" or "GetNonZeroBytes" && !method.IsExtensionMethod)
                || (method.Name, parameter.Name) is ("GetBytes", "bytes" or "data") or ("GetChars", "chars") or ("Receive", "buffer")
                || (parameter.Name == "buffer" && method.Name.StartsWith("Read", StringComparison.Ordinal));
        }

        return parameter.Ordinal == 0
            && method.ContainingType.Name is "CollectionExtensions" or "CollectionsMarshal"
            && (CollectionMethods.Changing.Contains(method.Name) || InPlace.Contains(method.Name));
    }
}

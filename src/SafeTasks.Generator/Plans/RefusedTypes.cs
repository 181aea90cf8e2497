using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>The types that can never ship as they are, each with the remedy that fits it.</summary>
internal static class RefusedTypes
{
    private const string MakeOnWorker = "Make it on the worker with a [Resource] parameter, and capture only what its factory needs.";
    private const string Evaluate = "Evaluate it first, and ship the result: a list, for example.";

    private static readonly string[] Deferred =
    [
        "System.Lazy", "System.Threading.Tasks.Task", "System.Threading.Tasks.ValueTask", "System.Collections.IEnumerator",
        "System.Linq.IQueryable", "System.Linq.IOrderedEnumerable", "System.Linq.ParallelQuery",
        KnownTypes.AsyncEnumerable, KnownTypes.Dataset,
    ];

    private static readonly string[] Tables =
        ["System.Data.DataTable", "System.Data.DataSet", "System.Data.DataView", "System.Data.DataRow"];

    public static TypePlan? Plan(ITypeSymbol type, ShippingRules rules) =>
        FaultOf(type, rules.Origins, rules.Subtypes) is { } fault ? new RefusedPlan(type, fault) : null;

    private static Fault? FaultOf(ITypeSymbol type, TypeOrigins origins, FoundSubtypes? subtypes) => type switch
    {
        IErrorTypeSymbol or ITypeParameterSymbol =>
            new(FaultKind.Unknown, "is not a type that the generator can see", "Declare it in source, or in another assembly."),
        { SpecialType: SpecialType.System_Object or SpecialType.System_ValueType or SpecialType.System_Enum } or IDynamicTypeSymbol =>
            Cannot("could hold anything, and no type names go on the wire", "Declare its real type, an interface or a base class."),
        _ when type.IsOrInherits("System.Delegate") || type.IsOrInherits("System.Linq.Expressions.Expression") =>
            Cannot("is code, with captures of its own that nobody has checked",
                "Call a static method from the task, and capture the data that picks it."),
        not INamedTypeSymbol or { IsRefLikeType: true } =>
            Cannot("points into this process's memory", "Ship an array or a ReadOnlyMemory."),
        { IsAnonymousType: true } => Cannot("is an anonymous type, which generated code cannot name", "Use a record or a tuple."),
        _ when type.HasStaticAbstracts() => Cannot("has static abstract members, so C# allows no formatter for it",
            "Declare it with a base class, or with an interface that has none."),
        _ when type.IsInFileLocalType() =>
            Cannot("is file-local, so generated code cannot name it", origins.Advice(type, "Make it internal.")),
        _ when origins.IsGenerated(type) => new(FaultKind.LosesState,
            "is written by a source generator, and generators cannot see each other's output",
            "Move it to another project, or ship its serialized bytes."),
        _ when type.Is(KnownTypes.CancellationToken) || type.Is(KnownTypes.TaskContext) =>
            Cannot("belongs to this process", "Declare it as an unmarked parameter of the task, and the worker passes its own."),
        _ when Deferred.Any(type.IsOrInherits) => Cannot("is a value that is still to be computed, by code in this process", Evaluate),
        _ when type.IsLogger() =>
            Cannot("is a logger", "Take it from the worker's services with a [Resource] parameter.", Remedy.Resource),
        { IsAbstract: true } when type.IsCommonService() && origins.HasKnownName(type) =>
            Cannot("is a service", "Take it from the worker's services with a [Resource] parameter.", Remedy.Resource),
        _ when Tables.Any(type.IsOrInherits) => Cannot("holds cells of any type, and no type names go on the wire",
            "Copy its rows into a list of records, or give it a formatter with [assembly: MessagePackFormatterFor]."),
        _ when IsLive(type, origins) => type.IsConnection()
            ? Cannot("is a connection or another live resource", MakeOnWorker, Remedy.Resource)
            : Cannot("is disposable, so it may hold something that belongs to this process",
                $"{MakeOnWorker} If it is only data, give it a formatter with [assembly: MessagePackFormatterFor].", Remedy.Resource),
        _ when !origins.IsFramework(type) || origins.IsVouchedFor(type) || StateReader.IsPlainData(type) && !type.IsAbstract => null,
        _ when type.IsOrInherits("System.Collections.IEnumerable") =>
            Cannot("is not one of the collections that are known to arrive unchanged", "Copy it into a list, a set or a dictionary."),
        INamedTypeSymbol { TypeKind: TypeKind.Interface } named when subtypes?.Draft(named).Candidates.Count > 0 => null,
        { IsAbstract: true } => Cannot("is a framework abstraction with no fixed state", MakeOnWorker, Remedy.Resource),
        _ => Cannot("is not one of the framework types that are known to arrive unchanged", TypeOrigins.GiveFormatter,
            type.IsValueType ? Remedy.None : Remedy.Resource),
    };

    // A disposable class of the user's own is judged by its fields, since all of them can be seen.
    private static bool IsLive(ITypeSymbol type, TypeOrigins origins) =>
        !origins.IsVouchedFor(type) && !type.HasAttribute(KnownTypes.Union) && type.IsDisposable()
        && (type.IsAbstract || type.SelfAndBases().Any(level => level.SpecialType == SpecialType.None
            && (origins.IsForeign(level) ? !level.HasAttribute(KnownTypes.Shippable) : HoldsHandle(level))));

    private static bool HoldsHandle(INamedTypeSymbol type) => type.GetMembers().Any(member => member
        is IMethodSymbol { MethodKind: MethodKind.Destructor }
        or IFieldSymbol { IsStatic: false, Type.SpecialType: SpecialType.System_IntPtr or SpecialType.System_UIntPtr });

    private static Fault Cannot(string problem, string advice, Remedy remedy = Remedy.None) =>
        new(FaultKind.CannotShip, problem, advice, remedy);
}

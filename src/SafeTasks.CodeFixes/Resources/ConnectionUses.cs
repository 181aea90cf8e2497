using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.CodeFixes.Resources;

[Flags]
internal enum ConnectionUse
{
    None = 0,

    /// <summary>Opens it or stores into it, which lasts for the rows that follow.</summary>
    SetUp = 1,
    End = 2,

    /// <summary>Anything else, such as a query, which has to happen for each row.</summary>
    Work = 4,
}

/// <summary>Tells what code does to a connection: a library's method by its meaning, and one of the user's by its body.</summary>
internal sealed class ConnectionUses(SourceCode source)
{
    private readonly HashSet<ISymbol> _following = new(SymbolEqualityComparer.Default);

    /// <summary>What the one operation does, without those inside it, to the object that the test picks.</summary>
    public ConnectionUse Of(IOperation operation, Func<IOperation, bool> isConnection) => operation switch
    {
        IInvocationOperation { Instance: { } owner } call when isConnection(RootOf(owner)) => Of(call.TargetMethod),
        IMethodReferenceOperation { Instance: { } owner } use when isConnection(RootOf(owner)) => Of(use.Method),
        IMemberReferenceOperation or IArrayElementReferenceOperation when operation.IsAssigned() && isConnection(RootOf(operation)) =>
            ConnectionUse.SetUp,
        _ => ConnectionUse.None,
    };

    /// <summary>The variable or <c>this</c> at the start of a chain of members.</summary>
    private static IOperation RootOf(IOperation operation) => operation.WithoutConversions() switch
    {
        IMemberReferenceOperation { Instance: { } owner } => RootOf(owner),
        IArrayElementReferenceOperation element => RootOf(element.ArrayReference),
        IConditionalAccessInstanceOperation use => RootOf(
            use.Ancestors().OfType<IConditionalAccessOperation>().First(access => access.WhenNotNull.Contains(use.Syntax)).Operation),
        var root => root,
    };

    private static bool OnlyComputes(IMethodSymbol method) =>
        method.IsInFramework()
        && (method.ContainingType is { IsValueType: true } or { SpecialType: SpecialType.System_String }
            || method.ContainingType.IsOrInherits("System.Threading.Tasks.Task"));

    private ConnectionUse Of(IMethodSymbol method) => Disposal.EffectOf(method) switch
    {
        EffectKind.Open => ConnectionUse.SetUp,
        EffectKind.Close or EffectKind.Dispose => ConnectionUse.End,
        _ when source.HasBody(method) => OfBody(SourceCode.Canonical(method)),
        _ when OnlyComputes(method) => ConnectionUse.None,
        _ when method.Name is "Connect" or "ConnectAsync" && !source.Declares(method) && method.ContainingType.IsConnection() =>
            ConnectionUse.SetUp,
        _ when method.ContainingType.ContainingNamespace.DottedName() == "System.Net.Http.Headers" => ConnectionUse.SetUp,
        _ => ConnectionUse.Work,
    };

    private ConnectionUse OfBody(ISymbol method)
    {
        if (!_following.Add(method))
            return ConnectionUse.None;

        var uses = source.BodiesOf(method, default).SelectMany(body => body.Evaluated())
            .Aggregate(ConnectionUse.None, (all, part) => all | OfPart(part));
        _following.Remove(method);
        return uses;
    }

    private ConnectionUse OfPart(IOperation part) => Of(part, IsOwn) switch
    {
        ConnectionUse.None when part is IInvocationOperation call && !OnlyComputes(call.TargetMethod) => ConnectionUse.Work,
        ConnectionUse.None when part is IMemberReferenceOperation && part.IsAssigned() && RootOf(part) is not ILocalReferenceOperation
            and not IInstanceReferenceOperation => ConnectionUse.Work,
        var use => use,
    };

    private static bool IsOwn(IOperation root) =>
        root is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }
        || (root is IParameterReferenceOperation use && use.Parameter.IsOfPrimaryConstructor());
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>Follows a virtual call to the class that its receiver is known to have, or to the only implementation there is.</summary>
internal sealed class OverrideWalker(BodyWalker walker)
{
    private readonly HashSet<(ISymbol, SyntaxNode)> _resumed = [];

    /// <summary>Notes what the implementation does beyond the method that the call names, and gives its result.</summary>
    public Origins Follow(Call call) => Find(call) is { } implementation ? Run(implementation, call) : Origins.None;

    /// <summary>Takes up a call that a callee makes on one of its arguments. Only the statics that it uses are followed.</summary>
    public void Resume(IMethodSymbol method, Argument receiver, SyntaxNode site)
    {
        var call = new Call(method, site, receiver with { Parameter = null }, []);
        if (Find(call) is { } implementation && _resumed.Add((implementation.OriginalDefinition, site)))
            Run(implementation, call);
    }

    private Origins Run(IMethodSymbol implementation, Call call) =>
        walker.Source.HasBody(implementation) && !implementation.OriginalDefinition.IsSameAs(call.Method.OriginalDefinition)
            ? walker.Callees.Apply(call with { Method = implementation, IsPresumed = true })
            : Origins.None;

    private IMethodSymbol? Find(Call call)
    {
        if (call.Receiver is not { Operation.Syntax: not BaseExpressionSyntax } receiver || !Dispatch.IsVirtual(call.Method))
            return null;

        var dispatch = walker.Source.Dispatch;
        var candidates = dispatch.ImplementationsOf(call.Method, call.TypeOf(receiver));
        if (candidates is [var only])
            return only;
        if (dispatch.ClassOf(receiver.Operation) is { } known)
            return (IMethodSymbol)Dispatch.On(known, call.Method);

        if (candidates.Length > 0)
        {
            var parameters = receiver.Value.Where(origin => origin is { IsStatic: false, Path.IsEmpty: true });
            walker.Log.Note(new(EffectKind.Dispatch, null, call.Site) { Subject = call.Method }, parameters);
        }

        return null;
    }
}

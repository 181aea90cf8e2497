using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.Flow.Library;

/// <summary>
/// Follows objects through a generic method by its signature alone: a <c>T</c> that comes out is a <c>T</c> that went in.
/// This one rule covers LINQ and all generic collections.
/// </summary>
internal sealed class ContentFlow
{
    private readonly Dictionary<ISymbol, Origins> _known = new(SymbolEqualityComparer.Default);

    public ContentFlow(Call call)
    {
        if (call.Receiver is { } receiver)
            Learn(call.DeclaredTypeOf(receiver), receiver.Value);
        foreach (var argument in call.Arguments)
            Learn(call.DeclaredTypeOf(argument), argument.Value);
    }

    private ContentFlow()
    {
    }

    public bool IsEmpty => _known.Count == 0;

    public static Origins Through(IPropertySymbol property, Origins owner)
    {
        var flow = new ContentFlow();
        flow.Learn(property.ContainingType.OriginalDefinition, owner);
        return flow.ValueOf(property.OriginalDefinition.Type);
    }

    /// <summary>
    /// Notes that a value went in as the declared type. A pool, a comparer or type metadata holds no <c>T</c> to hand back.
    /// </summary>
    public void Learn(ITypeSymbol? declared, Origins value)
    {
        if (declared is null || value.Count == 0)
            return;

        if (declared is ITypeParameterSymbol)
            _known[declared] = ValueOf(declared) + value;
        else if (Containers.IsTransparent(declared))
            Learn(Containers.ContentOf(declared), value);
        else if (Containers.IsSequence(declared))
            Learn(Containers.ContentOf(declared), value.Get(Step.Element));
    }

    public Origins ValueOf(ITypeSymbol? declared) => declared switch
    {
        _ when IsEmpty => Origins.None,
        null => Origins.None,
        ITypeParameterSymbol => _known.TryGetValue(declared, out var value) ? value : Origins.None,
        INamedTypeSymbol tuple when tuple.IsTupleType || tuple.Is("System.Tuple") =>
            Origins.Union(tuple.TypeArguments.Select((item, i) => ValueOf(item).HeldAt(Step.ToItem(i)))),
        _ when Containers.IsTransparent(declared) => ValueOf(Containers.ContentOf(declared)),
        _ => ValueOf(Containers.ContentOf(declared)).HeldAt(Step.Element),
    };
}

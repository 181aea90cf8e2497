using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Library;

/// <summary>
/// Follows objects through a generic method by its signature alone: a <c>T</c> that comes out is a <c>T</c> that went in.
/// This one rule covers LINQ and all generic collections.
/// </summary>
internal sealed class ContentFlow
{
    private readonly List<(ITypeSymbol Parameter, Origins Value)> _known = [];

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
        if (property.Name == "Keys")
            return owner.Get(Step.Key).HeldAt(Step.Element);
        if (property.Name == "Key" && property.ContainingType.Is(Containers.KeyValuePair))
            return Containers.KeyOf(owner);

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
            _known.Add((declared, value));
        else if (Containers.IsTransparent(declared))
            Learn(Containers.ContentOf(declared), value);
        else if (Containers.IsSequence(declared))
            Learn(Containers.ContentOf(declared), value.Get(Step.Element));

        if (Containers.KeyTypeOf(declared) is { } key)
            Learn(key, value.Get(Step.Key));
    }

    /// <summary>The values that went in as the type parameter, one for each argument that gave any.</summary>
    public IEnumerable<Origins> InputsAs(ITypeSymbol parameter) =>
        _known.Where(known => known.Parameter.IsSameAs(parameter)).Select(known => known.Value);

    public Origins ValueOf(ITypeSymbol? declared) => declared switch
    {
        _ when IsEmpty => Origins.None,
        null => Origins.None,
        ITypeParameterSymbol => Origins.Union(InputsAs(declared)),
        INamedTypeSymbol tuple when tuple.IsTupleType || tuple.Is("System.Tuple") =>
            Origins.Union(tuple.TypeArguments.Select((item, i) => ValueOf(item).HeldAt(Step.ToItem(i)))),
        _ when Containers.IsTransparent(declared) => ValueOf(Containers.ContentOf(declared)),
        _ => ValueOf(Containers.ContentOf(declared)).HeldAt(Step.Element) + ValueOf(Containers.KeyTypeOf(declared)).HeldAt(Step.Key),
    };
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>Patterns and deconstruction, which take a value apart and name its parts.</summary>
internal sealed class PatternWalker(BodyWalker walker)
{
    public Origins Match(IOperation pattern, Origins input)
    {
        if (pattern.DeclaredByPattern() is { } variable)
            walker.Variables[variable] = input;

        var outer = walker.Variables.ImplicitReceiver;
        var position = 0;
        foreach (var part in pattern.ChildOperations)
        {
            walker.Variables.ImplicitReceiver = input;
            if (part is IPropertySubpatternOperation property)
                Match(property.Pattern, walker.Visit(property.Member));
            else if (pattern is IRecursivePatternOperation whole)
                Match(part, Part(input, whole.MatchedType, position++, whole.DeconstructionSubpatterns.Length, whole).Value);
            else if (pattern is IListPatternOperation)
                Match(part, part is ISlicePatternOperation ? Origins.None : walker.Log.Read(input, Step.Element, part));
            else if (part is IPatternOperation)
                Match(part, input);
        }

        walker.Variables.ImplicitReceiver = outer;
        return Origins.None;
    }

    /// <summary>One of the values that a deconstruction or a positional pattern takes apart.</summary>
    public (Origins Value, ITypeSymbol? Type) Part(Origins whole, ITypeSymbol? type, int index, int count, IOperation site)
    {
        if (type is INamedTypeSymbol { IsTupleType: true } tuple)
            return (walker.Log.Read(whole, Step.ToItem(index), site), tuple.TupleElements.ElementAtOrDefault(index)?.Type);
        if (type is INamedTypeSymbol pair && pair.Is(Containers.KeyValuePair))
            return (index == 1 ? whole : Containers.KeyOf(whole), pair.TypeArguments.ElementAtOrDefault(index));

        var output = type?.GetMembers("Deconstruct").OfType<IMethodSymbol>()
            .FirstOrDefault(method => method.Parameters.Length == count)?.Parameters[index];
        if (output?.ContainingSymbol is IMethodSymbol { IsImplicitlyDeclared: false } deconstruct && walker.Source.HasBody(deconstruct))
        {
            var call = new Call(deconstruct, site.Syntax, new(null, null, whole), []);
            walker.Callees.Apply(call);
            return (walker.Callees.OutputFor(new(output, null, Origins.None), call), output.Type);
        }

        var member = type?.SelfAndBases().SelectMany(t => t.GetMembers())
            .FirstOrDefault(m => string.Equals(m.Name, output?.Name, StringComparison.OrdinalIgnoreCase));
        return (walker.Log.Read(whole, member is null ? Step.ToItem(index) : Step.To(member), site), output?.Type);
    }
}

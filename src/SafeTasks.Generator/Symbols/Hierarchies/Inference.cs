using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

/// <summary>Works out a generic subtype's arguments from its base: behind <c>Result&lt;int&gt;</c> is <c>Ok&lt;int&gt;</c>.</summary>
internal static class Inference
{
    /// <summary>Null if the base does not fix every type parameter, or its arguments break a constraint.</summary>
    public static INamedTypeSymbol? Close(INamedTypeSymbol definition, INamedTypeSymbol @base, Compilation compilation)
    {
        var parameters = definition.WithContainers().SelectMany(level => level.TypeParameters).ToList();
        foreach (var ancestor in definition.SelfAndBases().Concat(definition.AllInterfaces))
        {
            var arguments = new Dictionary<ITypeParameterSymbol, ITypeSymbol>(SymbolEqualityComparer.Default);
            ITypeSymbol Closed(ITypeSymbol type) => type.Substitute(compilation, parameter => arguments[parameter]);

            if (Match(ancestor, @base, arguments) && parameters.TrueForAll(arguments.ContainsKey)
                && parameters.TrueForAll(parameter => HasKindOf(parameter, arguments[parameter])
                    && parameter.ConstraintTypes.All(bound => IsSubtype(arguments[parameter], Closed(bound), compilation))))
            {
                return (INamedTypeSymbol)Closed(definition);
            }
        }

        return null;
    }

    /// <summary>Whether every value of the type is also one of the other, as it is or in a box.</summary>
    public static bool IsSubtype(ITypeSymbol type, ITypeSymbol other, Compilation compilation) =>
        compilation.ClassifyCommonConversion(type, other) is { IsImplicit: true, IsUserDefined: false } conversion
        && (conversion.IsIdentity || (other.IsReferenceType && type.NullableUnderlying() is null));

    private static bool Match(ITypeSymbol pattern, ITypeSymbol actual, Dictionary<ITypeParameterSymbol, ITypeSymbol> arguments)
    {
        switch (pattern, actual)
        {
            case (ITypeParameterSymbol parameter, _) when arguments.TryGetValue(parameter, out var known):
                return TypeNames.Key(known) == TypeNames.Key(actual);
            case (ITypeParameterSymbol parameter, _):
                arguments[parameter] = actual.IsValueType ? actual : actual.WithNullableAnnotation(NullableAnnotation.None);
                return true;
            case (IArrayTypeSymbol array, IArrayTypeSymbol other):
                return array.Rank == other.Rank && Match(array.ElementType, other.ElementType, arguments);
            case (INamedTypeSymbol named, INamedTypeSymbol other):
                return named.OriginalDefinition.IsSameAs(other.OriginalDefinition)
                    && ArgumentsOf(named).Zip(ArgumentsOf(other), (inner, given) => Match(inner, given, arguments)).All(fits => fits);
            default:
                return false;
        }

        static IEnumerable<ITypeSymbol> ArgumentsOf(INamedTypeSymbol type) =>
            type.WithContainers().SelectMany(level => level.TypeArguments);
    }

    private static bool HasKindOf(ITypeParameterSymbol parameter, ITypeSymbol argument) =>
        (!parameter.HasReferenceTypeConstraint || argument.IsReferenceType)
        && (!parameter.HasValueTypeConstraint || (argument.IsValueType && argument.NullableUnderlying() is null))
        && (!parameter.HasUnmanagedTypeConstraint || argument.IsUnmanagedType)
        && (!parameter.HasConstructorConstraint || argument.IsValueType || IsMadeByNew(argument));

    private static bool IsMadeByNew(ITypeSymbol type) => type is INamedTypeSymbol { IsAbstract: false } named
        && named.InstanceConstructors.Any(constructor => constructor is { Parameters: [], DeclaredAccessibility: Accessibility.Public })
        && !named.SelfAndBases().SelectMany(level => level.GetMembers())
            .Any(member => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true });
}

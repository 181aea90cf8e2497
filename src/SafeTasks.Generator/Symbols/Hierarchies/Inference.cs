using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

/// <summary>Works out a generic subtype's arguments from its base: behind <c>Result&lt;int&gt;</c> is <c>Ok&lt;int&gt;</c>.</summary>
internal static class Inference
{
    /// <summary>Null if the base does not fix every type parameter, or its arguments break a constraint.</summary>
    public static INamedTypeSymbol? Close(INamedTypeSymbol definition, INamedTypeSymbol @base, Compilation compilation) =>
        Solve(ParametersOf(definition), definition, @base, compilation) is { } arguments
            ? (INamedTypeSymbol)definition.Substitute(compilation, parameter => arguments[parameter.Position()])
            : null;

    /// <summary>The arguments for the parameters that make the pattern a subtype of the base, if their constraints allow any.</summary>
    public static ITypeSymbol[]? Solve(
        IReadOnlyList<ITypeParameterSymbol> parameters, ITypeSymbol pattern, ITypeSymbol @base, Compilation compilation)
    {
        foreach (var ancestor in pattern.SelfAndBases().Skip(1).Concat(pattern.AllInterfaces).Prepend(pattern))
        {
            var found = new Dictionary<ITypeParameterSymbol, ITypeSymbol>(SymbolEqualityComparer.Default);
            if (Match(ancestor, @base, found) && parameters.All(found.ContainsKey)
                && Allow(parameters, parameter => found.TryGetValue(parameter, out var argument) ? argument : parameter, compilation))
            {
                return [.. parameters.Select(parameter => found[parameter])];
            }
        }

        return null;
    }

    /// <summary>Whether the type's arguments meet its constraints.</summary>
    public static bool IsAllowed(INamedTypeSymbol type, Compilation compilation) =>
        Allow(ParametersOf(type.OriginalDefinition), parameter => type.AllTypeArguments()[parameter.Position()], compilation);

    /// <summary>Whether every value of the type is also one of the other, as it is or in a box.</summary>
    public static bool IsSubtype(ITypeSymbol type, ITypeSymbol other, Compilation compilation) =>
        compilation.ClassifyCommonConversion(type, other) is { IsImplicit: true, IsUserDefined: false } conversion
        && (conversion.IsIdentity || other is ITypeParameterSymbol || (other.IsReferenceType && type.NullableUnderlying() is null));

    private static List<ITypeParameterSymbol> ParametersOf(INamedTypeSymbol definition) =>
        [.. definition.AllTypeArguments().OfType<ITypeParameterSymbol>()];

    private static bool Allow(
        IEnumerable<ITypeParameterSymbol> parameters, Func<ITypeParameterSymbol, ITypeSymbol> argumentFor, Compilation compilation) =>
        parameters.All(parameter => HasKindOf(parameter, argumentFor(parameter)) && parameter.ConstraintTypes
            .All(bound => IsSubtype(argumentFor(parameter), bound.Substitute(compilation, argumentFor), compilation)));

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
                    && named.AllTypeArguments().Zip(other.AllTypeArguments(), (inner, given) => Match(inner, given, arguments))
                        .All(fits => fits);
            default:
                return false;
        }
    }

    private static bool HasKindOf(ITypeParameterSymbol parameter, ITypeSymbol argument) =>
        (!parameter.HasReferenceTypeConstraint || argument.IsReferenceType)
        && (!parameter.HasValueTypeConstraint || (argument.IsValueType && argument.NullableUnderlying() is null))
        && (!parameter.HasUnmanagedTypeConstraint || argument.IsUnmanagedType)
        && (!parameter.HasConstructorConstraint || argument.IsValueType || IsMadeByNew(argument)
            || argument is ITypeParameterSymbol { HasConstructorConstraint: true });

    private static bool IsMadeByNew(ITypeSymbol type) => type is INamedTypeSymbol { IsAbstract: false } named
        && named.InstanceConstructors.Any(constructor => constructor is { Parameters: [], DeclaredAccessibility: Accessibility.Public })
        && !named.SelfAndBases().SelectMany(level => level.GetMembers())
            .Any(member => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true });
}

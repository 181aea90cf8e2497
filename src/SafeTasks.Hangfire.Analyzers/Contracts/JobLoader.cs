using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>Picks a stored job's method as Hangfire's <c>InvocationData</c> does.</summary>
internal sealed class JobLoader(Compilation compilation)
{
    private const string AsyncMark = "System.Runtime.CompilerServices.AsyncStateMachineAttribute";

    /// <summary>The first method of the name whose parameters can take the stored types, even if a later one fits better.</summary>
    public IMethodSymbol? Find(ITypeSymbol type, string name, IReadOnlyList<ITypeSymbol> parameters) => MethodsOf(type)
        .Where(method => method.Name[(method.Name.LastIndexOf('.') + 1)..] == name && method.Parameters.Length == parameters.Count)
        .Select(method => Match(method, parameters))
        .FirstOrDefault(method => method is not null);

    /// <summary>Why Hangfire refuses a method that it has found, if it does.</summary>
    public static string? Objection(IMethodSymbol method) =>
        method.DeclaredAccessibility != Accessibility.Public ? "is not public"
        : method is { ReturnsVoid: true } && (method.IsAsync || method.HasAttribute(AsyncMark)) ? "is async void"
        : null;

    /// <summary>The runtime's <c>IsAssignableFrom</c>.</summary>
    public bool CanHold(ITypeSymbol declared, ITypeSymbol stored) =>
        StoredTypes.NameOf(declared.NullableUnderlying() ?? declared) == StoredTypes.NameOf(stored)
        || compilation.ClassifyConversion(stored, declared)
            is { IsIdentity: true } or { IsImplicit: true, IsReference: true } or { IsBoxing: true };

    // Reflection leaves out the static and the private methods of base classes.
    private static IEnumerable<IMethodSymbol> MethodsOf(ITypeSymbol type) =>
        from level in type.TypeKind == TypeKind.Interface ? type.AllInterfaces.Prepend(type) : type.SelfAndBases()
        from method in level.GetMembers().OfType<IMethodSymbol>()
        where level.IsSameAs(type) || level.TypeKind == TypeKind.Interface
            || method is { IsStatic: false, DeclaredAccessibility: not Accessibility.Private }
        select method;

    private IMethodSymbol? Match(IMethodSymbol method, IReadOnlyList<ITypeSymbol> stored)
    {
        var arguments = new ITypeSymbol?[method.Arity];
        var fits = method.Parameters.All(parameter =>
            parameter.RefKind == RefKind.None && Matches(parameter.Type, stored[parameter.Ordinal], arguments));
        return !fits || arguments.Any(found => found is null) ? null : method.Arity == 0 ? method : method.Construct(arguments!);
    }

    private bool Matches(ITypeSymbol declared, ITypeSymbol stored, ITypeSymbol?[] arguments)
    {
        if (declared is ITypeParameterSymbol { DeclaringMethod: not null } open)
            return StoredTypes.NameOf(arguments[open.Ordinal] ??= stored) == StoredTypes.NameOf(stored) && Admits(open, stored);

        if (!declared.Parts().Any(part => part is ITypeParameterSymbol { DeclaringMethod: not null }))
        {
            return declared.SpecialType == SpecialType.System_Object || declared is IDynamicTypeSymbol
                ? stored.SpecialType == SpecialType.System_Object
                : CanHold(declared, stored);
        }

        return (declared, stored) switch
        {
            (IArrayTypeSymbol array, IArrayTypeSymbol other) => Matches(array.ElementType, other.ElementType, arguments),
            (INamedTypeSymbol named, INamedTypeSymbol other) => named.OriginalDefinition.IsSameAs(other.OriginalDefinition)
                && named.TypeArguments.Zip(other.TypeArguments, (inner, given) => Matches(inner, given, arguments)).All(fits => fits),
            _ => false,
        };
    }

    private bool Admits(ITypeParameterSymbol parameter, ITypeSymbol argument) => argument.TypeKind == TypeKind.Error
        || (!(parameter.HasReferenceTypeConstraint && argument.IsValueType)
            && !(parameter.HasValueTypeConstraint && !argument.IsValueType)
            && parameter.ConstraintTypes.All(bound => bound.Parts().Any(part => part is ITypeParameterSymbol) || CanHold(bound, argument)));
}

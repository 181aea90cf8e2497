using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.Generator.Symbols;

internal static class SymbolFacts
{
    private static readonly ConditionalWeakTable<INamespaceOrTypeSymbol, HashSet<string>> Lookalikes = new();

    public static ITypeSymbol? NullableUnderlying(this ITypeSymbol type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable
            ? nullable.TypeArguments[0]
            : null;

    public static bool IsDeclaredNullable(this ITypeSymbol type) =>
        type.NullableUnderlying() is not null || (!type.IsValueType && type.NullableAnnotation == NullableAnnotation.Annotated);

    /// <summary>The types around a symbol, outermost first.</summary>
    public static List<INamedTypeSymbol> Containers(this ISymbol symbol) =>
        symbol.ContainingType is { } outer ? outer.WithContainers() : [];

    public static List<INamedTypeSymbol> WithContainers(this INamedTypeSymbol type) => [.. type.Containers(), type];

    /// <summary>A type and every type that is needed to name it: elements, type arguments and containing types.</summary>
    public static IEnumerable<ITypeSymbol> Parts(this ITypeSymbol type)
    {
        if (type is INamedTypeSymbol { Arity: 0, ContainingType: null })
            return new[] { type };

        var parts = new List<ITypeSymbol>();
        Add(type);
        return parts;

        void Add(ITypeSymbol part)
        {
            parts.Add(part);
            var named = part as INamedTypeSymbol;
            var next = named?.ContainingType ?? (part as IArrayTypeSymbol)?.ElementType ?? (part as IPointerTypeSymbol)?.PointedAtType;
            if (next is not null)
                Add(next);
            foreach (var argument in named?.TypeArguments ?? [])
                Add(argument);
        }
    }

    /// <summary>The type with each type parameter in it replaced.</summary>
    public static ITypeSymbol Substitute(
        this ITypeSymbol type, Compilation compilation, Func<ITypeParameterSymbol, ITypeSymbol> argumentFor)
    {
        ITypeSymbol Inner(ITypeSymbol inner) => inner.Substitute(compilation, argumentFor);

        if (type is ITypeParameterSymbol parameter)
            return argumentFor(parameter);
        if (type is IArrayTypeSymbol array)
            return compilation.CreateArrayTypeSymbol(Inner(array.ElementType), array.Rank);
        if (type is not INamedTypeSymbol { IsGenericType: true } named || type is IErrorTypeSymbol)
            return type;

        var definition = named.ContainingType is { } outer
            ? Inner(outer).GetTypeMembers(named.Name, named.Arity)[0]
            : named.OriginalDefinition;
        return named.Arity == 0 ? definition : definition.Construct([.. named.TypeArguments.Select(Inner)]);
    }

    public static bool References(this IAssemblySymbol assembly, string name) =>
        assembly.Modules.Any(module => module.ReferencedAssemblies.Any(reference => reference.Name == name));

    /// <summary>Whether the type can be both a field and a type argument.</summary>
    public static bool IsStorable(this ITypeSymbol type) => type.CanBeField() && !type.Parts().Any(HasStaticAbstracts);

    /// <summary>Whether a class can have a field of the type without unsafe code.</summary>
    public static bool CanBeField(this ITypeSymbol type) =>
        !type.IsRefLikeType && !type.IsStatic && !type.Parts().Any(part => part.TypeKind is TypeKind.Pointer or TypeKind.FunctionPointer);

    /// <summary>Whether it is an interface that leaves a static member to its implementations, and so is never a type argument.</summary>
    public static bool HasStaticAbstracts(this ITypeSymbol type) => type is { TypeKind: TypeKind.Interface, SpecialType: SpecialType.None }
        && type.AllInterfaces.Prepend(type).Any(level => level.GetMembers().Any(member =>
            member is { IsStatic: true, IsAbstract: true } and not ITypeSymbol
            && type.FindImplementationForInterfaceMember(member) is null));

    public static bool IsObject(this ITypeSymbol type) => type is IDynamicTypeSymbol or { SpecialType: SpecialType.System_Object };

    public static bool IsPartial(this INamedTypeSymbol type) =>
        !type.DeclaringSyntaxReferences.IsEmpty && type.DeclaringSyntaxReferences.All(reference =>
            reference.GetSyntax() is not BaseTypeDeclarationSyntax declaration || declaration.Modifiers.Any(SyntaxKind.PartialKeyword));

    public static bool IsPublic(this ISymbol symbol) =>
        symbol.DeclaredAccessibility == Accessibility.Public && symbol.ContainingType?.IsPublic() != false;

    public static bool IsSameAs(this ISymbol? symbol, ISymbol? other) => SymbolEqualityComparer.Default.Equals(symbol, other);

    /// <summary>The declaration that reopens a type in generated code.</summary>
    public static string PartialDeclaration(this INamedTypeSymbol type)
    {
        var isUnsafe = type.DeclaringSyntaxReferences.Any(
            reference => reference.GetSyntax() is TypeDeclarationSyntax declaration && declaration.Modifiers.Any(SyntaxKind.UnsafeKeyword));
        return (isUnsafe ? "unsafe " : "") + SafePartialDeclaration(type);
    }

    /// <summary>The same without <c>unsafe</c>, in which nothing could await.</summary>
    public static string SafePartialDeclaration(this INamedTypeSymbol type)
    {
        var keyword = type switch
        {
            { IsRecord: true, IsValueType: true } => "record struct",
            { IsRecord: true } => "record",
            { IsValueType: true } => "struct",
            { TypeKind: TypeKind.Interface } => "interface",
            _ => "class",
        };
        return $"partial {keyword} {Identifiers.Escape(type.Name)}{TypeParameterList(type.TypeParameters)}";
    }

    public static string TypeParameterList(IReadOnlyList<ITypeParameterSymbol> parameters)
    {
        var declarations = parameters.Select((parameter, index) =>
        {
            var variance = parameter.Variance switch { VarianceKind.In => "in ", VarianceKind.Out => "out ", _ => "" };
            var isRepeated = parameters.Take(index).Any(outer => outer.Name == parameter.Name);
            return variance + (isRepeated ? DistinctName(parameter) : Identifiers.Escape(parameter.Name));
        });
        return parameters.Count == 0 ? "" : $"<{string.Join(", ", declarations)}>";
    }

    /// <summary>A name that differs from the type parameters of the types around it, which a nested type may repeat.</summary>
    public static string DistinctName(this ITypeParameterSymbol parameter)
    {
        var outer = parameter.DeclaringType?.Containers() ?? [];
        return outer.SelectMany(type => type.TypeParameters).Any(other => other.Name == parameter.Name)
            ? FormattableString.Invariant($"{parameter.Name}_{outer.Count}")
            : Identifiers.Escape(parameter.Name);
    }

    /// <summary><c>Namespace.Type.Member</c>, with no escapes or type arguments.</summary>
    public static string DottedName(this ISymbol symbol) =>
        symbol.ContainingSymbol is null or INamespaceSymbol { IsGlobalNamespace: true }
            ? symbol.Name
            : $"{symbol.ContainingSymbol.DottedName()}.{symbol.Name}";

    /// <summary>Whether another source symbol's name differs only by case or arity, so that their files would have one name.</summary>
    public static bool HasLookalike(this ISymbol symbol) => symbol.ContainingSymbol is INamespaceOrTypeSymbol owner
        && (symbol is INamedTypeSymbol { Arity: > 0 }
            || Lookalikes.GetValue(owner, FindLookalikes).Contains(symbol.Name)
            || owner.HasLookalike());

    public static string? ShipsAs(this ISymbol symbol) =>
        symbol.FindAttribute(KnownTypes.ShipsAs)?.ConstructorArguments is [{ Value: string name }] ? name : null;

    /// <summary>The names in the symbol's <c>[NoLongerShips]</c>.</summary>
    public static IEnumerable<string> RemovedMembers(this ISymbol symbol) => symbol.GetAttributes()
        .Where(attribute => attribute.AttributeClass.Is(KnownTypes.NoLongerShips))
        .SelectMany(attribute => attribute.ConstructorArguments)
        .SelectMany(names => names is { Kind: TypedConstantKind.Array, IsNull: false } ? names.Values : [])
        .Select(name => name.Value).OfType<string>();

    private static HashSet<string> FindLookalikes(INamespaceOrTypeSymbol owner) =>
    [
        .. owner.GetMembers().Select(member => member.Name).Distinct()
            .GroupBy(name => name, StringComparer.OrdinalIgnoreCase).Where(names => names.Count() > 1).SelectMany(names => names),
    ];
}

using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>A static that may hold objects of a class.</summary>
/// <param name="WireName">What the bytes call it.</param>
/// <param name="Owner">The class that declares it.</param>
/// <param name="FieldName">The field's name in metadata.</param>
/// <param name="Symbol">The field or auto-property, if this compilation can see it.</param>
/// <param name="Keeping">How it holds the object.</param>
internal sealed record StaticInstance(string WireName, INamedTypeSymbol Owner, string FieldName, ISymbol? Symbol, Keeping Keeping)
{
    /// <summary>Whether it can be assigned, and so may hold another object in each process.</summary>
    public bool IsVariable { get; init; }
}

/// <summary>How a static holds a class's instances.</summary>
internal enum Keeping
{
    /// <summary>The class itself holds one.</summary>
    Own,

    /// <summary>It holds a <c>Lazy</c> of one, or a class inside or beside it holds one.</summary>
    Indirect,

    /// <summary>It holds a list or a dictionary of them.</summary>
    Table,
}

/// <summary>Finds the instances that a class keeps of itself: the values of an enumeration class, or a sentinel.</summary>
internal static class StaticInstances
{
    public static List<StaticInstance> Of(INamedTypeSymbol type, ShippingRules rules)
    {
        var instances = new List<StaticInstance>();
        if (type.TypeKind != TypeKind.Class)
            return instances;

        foreach (var level in type.SelfAndBases().TakeWhile(level => level is not IErrorTypeSymbol && !rules.Origins.IsFramework(level)))
            Add(instances, level, rules, declared => KeepingOf(declared, type));

        // A class with its own == compares well wherever its values come from, so its other statics need not be woken.
        var hasOperator = type.SelfAndBases().Any(level => !level.GetMembers(WellKnownMemberNames.EqualityOperatorName).IsEmpty);
        foreach (var holder in hasOperator ? [] : HoldersOf(type, rules))
            Add(instances, holder, rules, declared => declared.SelfAndBases().Any(type.IsSameAs) ? Keeping.Indirect : null);

        // Beside named instances, a table only lists them again.
        if (hasOperator || !IsClosed(type) || instances.Count(instance => instance.Keeping == Keeping.Own) >= 2)
            instances.RemoveAll(instance => instance.Keeping == Keeping.Table);
        return instances;
    }

    /// <summary>Whether the class is a closed list of values: others cannot make one or change one.</summary>
    public static bool IsEnumeration(INamedTypeSymbol type, IReadOnlyCollection<StaticInstance> instances) =>
        instances.Count(instance => instance.Keeping == Keeping.Own) >= (HasOnlyNestedSubclasses(type) ? 1 : 2) && IsClosed(type);

    private static void Add(List<StaticInstance> instances, INamedTypeSymbol owner, ShippingRules rules, Func<ITypeSymbol, Keeping?> keep)
    {
        var isForeign = rules.Origins.IsForeign(owner);
        var whole = isForeign ? rules.WholeTypes.Of(owner) ?? owner.OriginalDefinition : owner;
        foreach (var field in whole.GetMembers().OfType<IFieldSymbol>().Where(field => field is { IsStatic: true, IsConst: false }))
        {
            var name = field.Name.TrimStart('<').Split('>')[0];
            var declaration = field.Name == name ? field : whole.GetMembers(name).OfType<IPropertySymbol>().FirstOrDefault<ISymbol>();
            if (declaration is null || !IsKept(declaration) || (!isForeign && rules.Origins.IsGenerated(field))
                || keep(isForeign ? rules.WholeTypes.Import(field.Type, owner) : field.Type) is not { } keeping)
            {
                continue;
            }

            var wireName = declaration.ShipsAs() ?? name;
            var symbol = owner.GetMembers(name).FirstOrDefault(member => member is IFieldSymbol or IPropertySymbol);
            var isTaken = instances.Exists(other => other.WireName == wireName);
            instances.Add(new(isTaken ? $"{owner.Name}.{wireName}" : wireName, owner, field.Name, symbol, keeping)
            {
                IsVariable = !field.IsReadOnly,
            });
        }
    }

    private static Keeping? KeepingOf(ITypeSymbol declared, INamedTypeSymbol type) => declared switch
    {
        { IsReferenceType: true } when MayHold(declared, type) => Keeping.Own,
        INamedTypeSymbol { TypeArguments: [var value] } when declared.Is("System.Lazy") && value.IsSameAs(type) => Keeping.Indirect,
        IArrayTypeSymbol { Rank: 1 } array when array.ElementType.IsSameAs(type) => Keeping.Table,
        INamedTypeSymbol { TypeArguments: [.., var item] } when item.IsSameAs(type) && declared.IsOrInherits(KnownTypes.Sequence) =>
            Keeping.Table,
        _ => null,
    };

    /// <summary>The static classes inside the class, and those beside it that are named for its values, as <c>KnownRoles</c> is.</summary>
    private static IEnumerable<INamedTypeSymbol> HoldersOf(INamedTypeSymbol type, ShippingRules rules)
    {
        if (type is IErrorTypeSymbol || rules.Origins.IsFramework(type))
            return [];

        string[] plurals = [type.Name + "s", type.Name + "es", type.Name.TrimEnd('y') + "ies"];
        var beside = (type.ContainingType ?? (INamespaceOrTypeSymbol)type.ContainingNamespace).GetTypeMembers()
            .Where(other => Array.Exists(plurals, plural => other.Name.EndsWith(plural, StringComparison.Ordinal)));
        return type.GetTypeMembers().Concat(beside)
            .Where(holder => holder is { IsStatic: true, Arity: 0, IsFileLocal: false } && !holder.IsDeprecated())
            .OrderBy(holder => holder.Name, StringComparer.Ordinal);
    }

    private static bool IsClosed(INamedTypeSymbol type) =>
        (type.IsAbstract || !type.InstanceConstructors.Any(constructor => constructor.DeclaredAccessibility == Accessibility.Public))
        && !type.SelfAndBases().SelectMany(level => level.GetMembers()).Any(member => !member.IsStatic && IsOpenToChange(member));

    // Nobody else can name a value of such a class, so even one instance is the whole list.
    private static bool HasOnlyNestedSubclasses(INamedTypeSymbol type) => type.IsAbstract
        && type.InstanceConstructors.All(constructor => constructor.DeclaredAccessibility == Accessibility.Private)
        && !type.GetTypeMembers().Any(nested => nested.DeclaredAccessibility != Accessibility.Private && nested.BaseType.IsSameAs(type));

    private static bool IsOpenToChange(ISymbol member) => member
        is IFieldSymbol { DeclaredAccessibility: Accessibility.Public, IsReadOnly: false }
        or IPropertySymbol { SetMethod: { DeclaredAccessibility: Accessibility.Public, IsInitOnly: false } };

    // Many enumeration classes forget readonly. A private variable is more likely a cache or a pool.
    private static bool IsKept(ISymbol declaration) => declaration switch
    {
        IFieldSymbol field => !field.HasAttribute("System.ThreadStaticAttribute")
            && (field.IsReadOnly || field.DeclaredAccessibility == Accessibility.Public),
        IPropertySymbol property => SourceState.IsAutomatic(property.GetMethod)
            && (property.SetMethod is null || property.DeclaredAccessibility == Accessibility.Public),
        _ => false,
    };

    private static bool MayHold(ITypeSymbol declared, INamedTypeSymbol type) =>
        declared.SpecialType != SpecialType.System_Object
        && (type.SelfAndBases().Concat(type.AllInterfaces).Any(declared.IsSameAs) || declared.SelfAndBases().Any(type.IsSameAs));
}

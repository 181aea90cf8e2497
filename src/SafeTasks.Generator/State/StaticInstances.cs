using Microsoft.CodeAnalysis;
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

    /// <summary>Whether it is a private variable, and <see cref="Symbol"/> is the property that hands it out.</summary>
    public bool IsBehindGetter { get; init; }

    /// <summary>Whether that property fills it on first use, and does nothing else that could be noticed.</summary>
    public bool IsFilledByGetter { get; init; }

    public MemberName Field => new(RuntimeNames.Of(Owner.OriginalDefinition), FieldName);
}

/// <summary>How a static holds a class's instances.</summary>
internal enum Keeping
{
    /// <summary>The class itself holds one.</summary>
    Own,

    /// <summary>It holds a <c>Lazy</c> of one or one in a private variable, or another class holds one.</summary>
    Indirect,

    /// <summary>It holds a list or a dictionary of them.</summary>
    Table,
}

/// <summary>Finds the instances that a class keeps of itself: the values of an enumeration class, or a sentinel.</summary>
internal static class StaticInstances
{
    public static List<StaticInstance> Of(INamedTypeSymbol type, StateRules rules)
    {
        var instances = Of(type, rules.Holders.InstancesOf(type), rules);

        // Where several holders use a name, none is first: each instance gets its holder's name too.
        var inside = type.SelfAndBases().Concat(type.GetTypeMembers()).ToList();
        var outside = instances.FindAll(instance => !inside.Exists(instance.Owner.IsSameAs));
        return instances.ConvertAll(instance =>
            IsContested(instance) ? instance with { WireName = $"{instance.Owner.Name}.{instance.WireName}" } : instance);

        bool IsContested(StaticInstance instance) => outside.Contains(instance)
            && outside.Exists(other => other.WireName.EndsWith("." + instance.WireName, StringComparison.Ordinal));
    }

    /// <param name="type">The class.</param>
    /// <param name="heldByOthers">Its instances in the statics of other classes. It is not enumerated unless they count.</param>
    /// <param name="rules">How types are read.</param>
    public static List<StaticInstance> Of(INamedTypeSymbol type, IEnumerable<StaticInstance> heldByOthers, StateRules rules)
    {
        if (type.TypeKind != TypeKind.Class || rules.Origins.IsFramework(type))
            return [];

        var own = type.SelfAndBases().TakeWhile(level => level is not IErrorTypeSymbol && !rules.Origins.IsFramework(level))
            .SelectMany(level => KeptBy(level, declared => KeepingOf(declared, type), rules));

        // A class with its own == compares well wherever its values come from, so its other statics need not be woken.
        var hasOperator = HasEqualityOperator(type);
        var instances = new List<StaticInstance>();
        var taken = new HashSet<string>();
        foreach (var instance in own.Concat(hasOperator ? [] : heldByOthers))
        {
            var (owner, name) = (instance.Owner, instance.WireName);
            string[] names = [name, $"{owner.Name}.{name}", $"{owner.DottedName()}.{name}"];
            instances.Add(instance with { WireName = names.FirstOrDefault(taken.Add) ?? names[^1] });
        }

        // Beside named instances, a table only lists them again.
        if (hasOperator || !IsClosed(type) || instances.Count(instance => instance.Keeping == Keeping.Own) >= 2)
            instances.RemoveAll(instance => instance.Keeping == Keeping.Table);
        return instances;
    }

    public static IEnumerable<StaticInstance> HeldBy(INamedTypeSymbol holder, INamedTypeSymbol type, StateRules rules) =>
        KeptBy(holder, declared => declared.SelfAndBases().Any(type.IsSameAs) ? Keeping.Indirect : null, rules);

    /// <summary>The statics that may hold an object of another class than they are declared with.</summary>
    public static IEnumerable<StaticInstance> OpenOnesOf(INamedTypeSymbol holder, StateRules rules) =>
        KeptBy(holder, declared => declared is { IsReferenceType: true, IsSealed: false } ? Keeping.Indirect : null, rules);

    public static IEnumerable<StaticInstance> TablesOf(INamedTypeSymbol holder, INamedTypeSymbol type, StateRules rules) =>
        KeptBy(holder, declared => KeepingOf(declared, type) is Keeping.Table ? Keeping.Table : null, rules);

    /// <summary>The statics of type <see cref="object"/> with which a member's class may mark a state of that member.</summary>
    public static List<StaticInstance> SentinelsFor(StateMember member, StateRules rules) =>
        member.DeclaredType.IsObject() && member.FieldName is not null
            ? [.. KeptBy(member.Owner, declared => declared.IsObject() ? Keeping.Own : null, rules).Where(kept => !kept.IsVariable)]
            : [];

    public static bool HasEqualityOperator(ITypeSymbol type) =>
        type.SelfAndBases().Any(level => !level.GetMembers(WellKnownMemberNames.EqualityOperatorName).IsEmpty);

    public static bool IsOpenToChange(INamedTypeSymbol type) =>
        type.SelfAndBases().SelectMany(level => level.GetMembers()).Any(member => !member.IsStatic && member
            is IFieldSymbol { DeclaredAccessibility: Accessibility.Public, IsReadOnly: false }
            or IPropertySymbol { SetMethod: { DeclaredAccessibility: Accessibility.Public, IsInitOnly: false } });

    /// <summary>Whether the class is a closed list of values: others cannot make one or change one.</summary>
    public static bool IsEnumeration(INamedTypeSymbol type, IReadOnlyCollection<StaticInstance> instances) =>
        instances.Count(instance => instance.Keeping == Keeping.Own) >= (HasOnlyNestedSubclasses(type) ? 1 : 2) && IsClosed(type);

    private static IEnumerable<StaticInstance> KeptBy(INamedTypeSymbol owner, Func<ITypeSymbol, Keeping?> keep, StateRules rules)
    {
        var isForeign = rules.Origins.IsForeign(owner);
        var whole = isForeign ? rules.WholeTypes.Of(owner) ?? owner.OriginalDefinition : owner;
        foreach (var field in whole.GetMembers().OfType<IFieldSymbol>().Where(field => field is { IsStatic: true, IsConst: false }))
        {
            var name = field.Name.TrimStart('<').Split('>')[0];
            var declaration = field.Name == name ? field : whole.GetMembers(name).OfType<IPropertySymbol>().FirstOrDefault<ISymbol>();
            if (declaration is null || field.HasAttribute("System.ThreadStaticAttribute")
                || (!isForeign && rules.Origins.IsGenerated(field))
                || keep(isForeign ? rules.WholeTypes.Import(field.Type, owner) : field.Type) is not { } keeping)
            {
                continue;
            }

            var symbol = owner.GetMembers(name).FirstOrDefault(member => member is IFieldSymbol or IPropertySymbol);
            var instance = new StaticInstance(declaration.ShipsAs() ?? name, owner, field.Name, symbol, keeping)
            {
                IsVariable = !field.IsReadOnly,
            };
            if (IsKept(declaration))
                yield return instance;
            else if (keeping != Keeping.Table && BehindGetter(instance, rules) is { } singleton)
                yield return singleton;
        }
    }

    // A private variable is a cache or a pool, unless a property hands it out.
    private static StaticInstance? BehindGetter(StaticInstance instance, StateRules rules)
    {
        var code = rules.Code.Of(instance.Owner);
        var property = instance.Owner.GetMembers().OfType<IPropertySymbol>().FirstOrDefault(candidate =>
            candidate is { IsStatic: true, GetMethod.DeclaredAccessibility: not Accessibility.Private }
            && code.Returns(candidate.GetMethod, instance.Field));
        return code.Find(property?.GetMethod) is not { } getter ? null : instance with
        {
            Symbol = property,
            Keeping = Keeping.Indirect,
            IsBehindGetter = true,
            IsFilledByGetter = code.StoresTo(instance.Field).Any(found => found.In == getter) && rules.Holders.OnlyBuildsValues([getter]),
        };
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

    private static bool IsClosed(INamedTypeSymbol type) =>
        (type.IsAbstract || !type.InstanceConstructors.Any(constructor => constructor.DeclaredAccessibility == Accessibility.Public))
        && !IsOpenToChange(type);

    // Nobody else can name a value of such a class, so even one instance is the whole list.
    private static bool HasOnlyNestedSubclasses(INamedTypeSymbol type) => type.IsAbstract
        && type.InstanceConstructors.All(constructor => constructor.DeclaredAccessibility == Accessibility.Private)
        && !type.GetTypeMembers().Any(nested => nested.DeclaredAccessibility != Accessibility.Private && nested.BaseType.IsSameAs(type));

    // Many enumeration classes forget readonly.
    private static bool IsKept(ISymbol declaration) => declaration switch
    {
        IFieldSymbol field => field.IsReadOnly || field.DeclaredAccessibility == Accessibility.Public,
        IPropertySymbol property => SourceState.IsAutomatic(property.GetMethod)
            && (property.SetMethod is null || property.DeclaredAccessibility == Accessibility.Public),
        _ => false,
    };

    private static bool MayHold(ITypeSymbol declared, INamedTypeSymbol type) =>
        declared.SpecialType != SpecialType.System_Object
        && (type.SelfAndBases().Concat(type.AllInterfaces).Any(declared.IsSameAs) || declared.SelfAndBases().Any(type.IsSameAs));
}

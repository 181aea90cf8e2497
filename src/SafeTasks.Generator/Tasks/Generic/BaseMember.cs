using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Generic;

/// <summary>A member that another overrides or implements, so that a call to it may run that one.</summary>
/// <param name="Member">As <paramref name="Receiver"/> inherits it.</param>
/// <param name="Owner">The class of the member that runs, as <paramref name="Receiver"/> inherits it.</param>
/// <param name="Receiver">That class, or one below it which takes the member for an interface of its own.</param>
internal sealed record BaseMember(ISymbol Member, INamedTypeSymbol Owner, INamedTypeSymbol Receiver)
{
    public static IEnumerable<BaseMember> Of(ISymbol member, Compilation compilation)
    {
        var type = member.ContainingType;
        List<ISymbol> levels = [member];
        while (Overridden(levels[^1]) is { } next)
            levels.Add(next);

        var isInherited = type is { TypeKind: TypeKind.Class, IsSealed: false, IsStatic: false }
            && member.DeclaredAccessibility == Accessibility.Public;
        var implemented =
            from receiver in (isInherited ? DerivedTypes.Of(type, compilation.Assembly) : []).Prepend(type)
            let owner = receiver.SelfAndBases().First(level => level.OriginalDefinition.IsSameAs(type))
            from declared in receiver.AllInterfaces.SelectMany(contract => contract.GetMembers(member.Name.Split('.')[^1]))
            where receiver.FindImplementationForInterfaceMember(declared) is { } found
                && levels.Exists(level => NeedOwners.Of(level) == NeedOwners.Of(found))
                && (receiver.IsSameAs(type) || !receiver.BaseType!.AllInterfaces.Any(declared.ContainingType.IsSameAs))
            select new BaseMember(declared, owner, receiver);
        return levels.Skip(1).Select(level => new BaseMember(level, type, type)).Concat(implemented);
    }

    /// <summary>Spells the type arguments of the member that runs, in terms of those of a call to this one.</summary>
    public IEnumerable<List<string?>> Arguments(Compilation compilation)
    {
        // A call shows only those of the receiver's type arguments that are passed to the base. The others are as the project has them.
        var passed = Member.ContainingType.AllTypeArguments();
        var shown = Receiver.AllTypeArguments().ConvertAll(own => passed.FindIndex(own.IsSameAs));
        var forms = shown.Contains(-1) ? ShippingRules.For(compilation).Constructions.Source.ArgumentsOf(Receiver) : [];
        var own = Enumerable.Range(passed.Count, (Member as IMethodSymbol)?.Arity ?? 0).Select(TypeSpelling.Parameter);
        foreach (var form in forms.DefaultIfEmpty())
        {
            var known = shown.Select((index, i) =>
                index >= 0 ? TypeSpelling.Parameter(index) : form is null ? null : TypeSpelling.Of(form[i])).ToList();
            yield return
            [
                .. Owner.AllTypeArguments().Select(TypeSpelling.Of).Select(open => open is null ? null : TypeSpelling.Replace(open, known)),
                .. own,
            ];
        }
    }

    private static ISymbol? Overridden(ISymbol member) => member switch
    {
        IMethodSymbol method => method.OverriddenMethod,
        IPropertySymbol property => property.OverriddenProperty,
        _ => null,
    };
}

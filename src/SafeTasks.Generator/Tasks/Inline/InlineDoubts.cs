using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Inline;

/// <summary>Why an inline task that can run may not mean what its function means where it is written.</summary>
internal static class InlineDoubts
{
    public static string? Find(InlineTask task) =>
        (InToken(task) ?? InStaticConstructors(task) ?? InLateBinding(task)) is { } why ? $"{task.Subject} {why}." : null;

    private static string? InToken(InlineTask task) =>
        TokenUses.Of(task) is [_, ..] uses && uses.All(use => TokenUses.IsText(use) || TokenUses.IsAnyValue(use))
            ? $"never uses '{uses[0].Parameter.Name}' as a token. {TokenUses.Explanation}. "
                + "If you mean the token, write the parameters' types"
            : null;

    private static string? InStaticConstructors(InlineTask task) =>
        task.Generics.All.Count == 0 && task.Call.Home.Initialized.Find(TypeScopes.IsOpen) is { } type
            ? $"may run before the static constructor of '{TypeNames.Display(type)}', since it uses none of its type parameters and is "
                + "one task for all of them. Write the lambda in a type that is not generic"
            : null;

    // At run time, a member is looked for among those that the calling type can reach.
    private static string? InLateBinding(InlineTask task)
    {
        var home = task.Call.Home;
        var names = task.Uses.Operations.Select(operation => operation switch
        {
            IDynamicMemberReferenceOperation member => member.MemberName,
            IDynamicIndexerAccessOperation => WellKnownMemberNames.Indexer,
            _ => null,
        });
        var constructors = task.Uses.Operations.OfType<IDynamicObjectCreationOperation>()
            .SelectMany(creation => (creation.Type as INamedTypeSymbol)?.InstanceConstructors ?? []);
        var hidden = names.OfType<string>().Distinct()
            .SelectMany(name => home.Closed.SelectMany(KnownTypes.SelfAndBases).SelectMany(type => MembersNamed(name, type)))
            .Concat(constructors)
            .FirstOrDefault(member => !home.Reaches(member)
                && task.Call.Model.Compilation.IsSymbolAccessibleWithin(member, home.Member.ContainingType));
        return hidden is null
            ? null
            : $"binds at run time, and might need '{InlineProblems.Describe(hidden)}', which generated code cannot reach. "
                + "Make the types around the lambda partial, or that member internal";
    }

    private static IEnumerable<ISymbol> MembersNamed(string name, INamedTypeSymbol type) =>
        type.GetMembers(name).Concat(type.GetTypeMembers().SelectMany(nested => MembersNamed(name, nested)));
}

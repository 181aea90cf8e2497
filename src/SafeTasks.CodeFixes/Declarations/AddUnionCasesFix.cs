using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.CodeFixes.Declarations;

/// <summary>Lists the project's subtypes of an interface or abstract class as its [Union] cases.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class AddUnionCasesFix() : FixProvider("SAFE203")
{
    protected override bool SupportsFixAll => true;

    protected override async Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken)
    {
        if (await site.RelatedAsync(1, cancellationToken).ConfigureAwait(false) is not { Node: var declaration, Model: var model }
            || model.GetDeclaredSymbol(declaration, cancellationToken) is not INamedTypeSymbol { IsGenericType: false } union)
        {
            return null;
        }

        var listed = union.GetAttributes().Where(attribute => attribute.AttributeClass.Is(KnownTypes.Union))
            .SelectMany(attribute => attribute.ConstructorArguments).Select(argument => argument.Value).ToList();
        var cases = TypesIn(model.Compilation.Assembly.GlobalNamespace)
            .Where(type => type is { IsAbstract: false, IsGenericType: false, IsRefLikeType: false } && !listed.Contains(type))
            .Where(type => type.SelfAndBases().Concat(type.AllInterfaces).Contains(union, SymbolEqualityComparer.Default))
            .Where(type => model.Compilation.IsSymbolAccessibleWithin(type, union))
            .Select(type => model.TypeName(type, declaration))
            .OrderBy(name => name, StringComparer.Ordinal)
            .ToList();

        // Keys are on the wire, so those in use stay and new ones follow them.
        var firstKey = listed.OfType<int>().DefaultIfEmpty(-1).Max() + 1;
        var attribute = model.AttributeName(KnownTypes.Union, declaration);
        return cases.Count == 0 ? null : new($"List the subtypes of '{union.Name}' with [Union]", edits =>
        {
            for (var i = 0; i < cases.Count; i++)
                edits.AddAttribute(declaration, $"{attribute}({firstKey + i}, typeof({cases[i]}))");
        });
    }

    private static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol scope) =>
        scope.GetMembers().OfType<INamespaceOrTypeSymbol>().SelectMany(TypesIn).Concat(scope.GetTypeMembers());
}

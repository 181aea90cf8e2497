using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;

namespace SafeTasks.Generator.Lowering;

internal static class MethodHalves
{
    /// <summary>The half of a partial method that the user did not write. It repeats no attribute, since C# merges those.</summary>
    public static MethodHalf? Missing(IMethodSymbol method, MethodDeclarationSyntax syntax, TypeNamer namer)
    {
        var written = ParsedTask.WrittenHalves(method);
        if (!syntax.Modifiers.Any(SyntaxKind.PartialKeyword) || written is (true, true))
            return null;

        var isMissingBody = written is (false, true);
        var modifiers = syntax.Modifiers.Where(modifier => modifier.Kind() is not (SyntaxKind.AsyncKeyword or SyntaxKind.ExternKeyword));
        var returnKind = method.ReturnsByRefReadonly ? "ref readonly " : method.ReturnsByRef ? "ref " : "";
        var name = Identifiers.Escape(method.Name) + SymbolFacts.TypeParameterList(method.TypeParameters);
        var parameters = method.Parameters.Zip(syntax.ParameterList.Parameters, (parameter, declaration) =>
        {
            var text = $"{Print(declaration.Modifiers)}{namer.Declared(parameter.Type)} {Identifiers.Escape(parameter.Name)}";
            var value = isMissingBody || declaration.Default is null ? null : Literals.DefaultOf(parameter, namer);
            return value is null ? text : $"{text} = {value}";
        });
        return new MethodHalf(
            $"{Print(modifiers)}{returnKind}{namer.Declared(method.ReturnType)} {name}",
            [.. parameters],
            method.IsOverride ? "" : namer.DeclaredConstraints(method.TypeParameters, allowsRefs: true),
            isMissingBody);
    }

    private static string Print(IEnumerable<SyntaxToken> modifiers) => string.Concat(modifiers.Select(modifier => modifier.Text + " "));
}

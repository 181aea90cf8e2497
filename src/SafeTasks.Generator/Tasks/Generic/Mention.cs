using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Generic;

/// <summary>A place where source names a generic member or type, and so gives it type arguments.</summary>
internal sealed class Mention(SimpleNameSyntax syntax, SemanticModel model, ISymbol symbol, List<ITypeSymbol> arguments)
{
    public SimpleNameSyntax Syntax => syntax;

    public SemanticModel Model => model;

    public ISymbol Symbol => symbol;

    public NeedOwner Target { get; } = NeedOwners.Of(symbol);

    public static IEnumerable<Mention> At(SimpleNameSyntax name, SemanticModel model, CancellationToken cancellationToken)
    {
        var named = model.GetSymbolInfo(name, cancellationToken).Symbol;
        if (named is not (INamedTypeSymbol or IMethodSymbol or IPropertySymbol) || named.AllTypeArguments() is not [_, ..] arguments
            || name.Ancestors().OfType<InvocationExpressionSyntax>().Take(1).Any(call => IsNameOf(call, model, cancellationToken)))
        {
            return [];
        }

        return named.Containers().Append(named).Any(level => level is INamedTypeSymbol { IsUnboundGenericType: true })
            ? FormsAskedFor((INamedTypeSymbol)named.OriginalDefinition, model.Compilation)
                .Select(form => new Mention(name, model, form, form.AllTypeArguments()))
            : ConstructorAt(name, model, cancellationToken).Append(named).Select(symbol => new Mention(name, model, symbol, arguments));
    }

    /// <summary>The closure that is needed here. Null if it is an override's, whose constraints rule these type arguments out.</summary>
    public INamedTypeSymbol? Apply(TaskNeed need, TypeSpelling spelling) =>
        spelling.Read(need.Closure, arguments) is { } closure
        && (need.Kind != NeedKind.Possible || closure.IsOpen() || Inference.IsAllowed(closure, model.Compilation))
            ? closure
            : null;

    private static IEnumerable<ISymbol> ConstructorAt(SimpleNameSyntax name, SemanticModel model, CancellationToken cancellationToken) =>
        (name.Parent is QualifiedNameSyntax path && path.Right == name ? path : (NameSyntax)name).Parent
            is ObjectCreationExpressionSyntax creation && model.GetSymbolInfo(creation, cancellationToken).Symbol is { } constructor
            ? [constructor]
            : [];

    private static bool IsNameOf(InvocationExpressionSyntax call, SemanticModel model, CancellationToken cancellationToken) =>
        call.Expression is IdentifierNameSyntax { Identifier.ValueText: "nameof" }
        && model.GetConstantValue(call, cancellationToken).HasValue;

    // A container closes an open type, such as typeof(Repo<>), for each form of its bases that the program asks for.
    private static IEnumerable<INamedTypeSymbol> FormsAskedFor(INamedTypeSymbol open, Compilation compilation)
    {
        var rules = ShippingRules.For(compilation);
        return
            from service in open.SelfAndBases().Skip(1).Concat(open.AllInterfaces).Where(ancestor => ancestor.IsOpen())
            let home = service.ContainingAssembly
            where !rules.Origins.IsFramework(home) && home.Name != KnownTypes.RuntimeAssembly
            from assembly in compilation.SourceModule.ReferencedAssemblySymbols.Prepend(compilation.Assembly)
            where assembly.IsSameAs(home) || assembly.References(home.Name)
            from asked in rules.Constructions.In(assembly, service.OriginalDefinition)
            let form = Inference.Close(open, asked, compilation)
            where form is not null
            select form;
    }
}

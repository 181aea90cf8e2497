using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Analyzers;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Wrappers;

/// <summary>Reports a wrapper whose callers are in a project that it references, where nothing shows that they make jobs.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class UnseenWrapperAnalyzer : DiagnosticAnalyzer
{
    private static readonly DiagnosticDescriptor Unseen = Rule.Warning(
        "SAFE506",
        "Calls of a Hangfire wrapper are not checked",
        "'{0}' makes Hangfire jobs through '{1}', but cannot see this implementation, so those jobs are neither checked nor recorded. "
        + "Add the package SafeTasks.Hangfire there, and mark '{1}' [HangfireWrapper].");

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Unseen];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterSymbolAction(Analyze, SymbolKind.NamedType);
    }

    private static void Analyze(SymbolAnalysisContext context)
    {
        var index = WrapperIndex.Of(context.Compilation);
        var unseen =
            from method in ((INamedTypeSymbol)context.Symbol).GetMembers().OfType<IMethodSymbol>()
            from parameter in method.Parameters
            where parameter.Type.IsOrInherits(HangfireTypes.Expression)
            from declared in method.InheritedDeclarations().OfType<IMethodSymbol>()
            where IsCompiledElsewhere(declared) && index.UseOf(method, parameter.Ordinal) != JobUse.None && !IsKnown(declared, parameter)
            from caller in index.Subtypes.AssembliesThatKnow(declared).Where(IsCompiledElsewhere)
            where Subtypes.TypesIn(caller.GlobalNamespace).Any(type => GivesLambda(index.Code.Of(type), declared, parameter.Ordinal))
            select (Caller: caller.Name, Contract: declared.ContainingType.Name);

        foreach (var (caller, contract) in unseen.Distinct())
            context.ReportDiagnostic(Diagnostic.Create(Unseen, context.Symbol.Locations[0], caller, contract));

        bool IsKnown(IMethodSymbol declared, IParameterSymbol parameter) =>
            LambdaTrail.DeclaredUse(declared) != JobUse.None
            || index.OverridesOf(declared.OriginalDefinition).Where(IsCompiledElsewhere)
                .Any(other => !other.IsSameAs(declared.OriginalDefinition) && index.UseOf(other, parameter.Ordinal) != JobUse.None);
    }

    // An IDE gives other projects as source, and binding all of it at each keystroke would be slow.
    private static bool IsCompiledElsewhere(ISymbol symbol) => symbol.Locations is [{ IsInMetadata: true }, ..];

    private static bool GivesLambda(ClassCode code, IMethodSymbol method, int position)
    {
        var name = MemberName.Of(method);
        return code.Steps.Any(step => step.Member == name && step.Inputs.Count > position
            && code.Sources(step.Inputs[position]).Exists(source => source.Member is { Type: HangfireTypes.Expression, Name: "Lambda" }));
    }
}

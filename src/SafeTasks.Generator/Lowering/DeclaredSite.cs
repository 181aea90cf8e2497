using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;
using SafeTasks.Generator.Tasks.Generic;

namespace SafeTasks.Generator.Lowering;

/// <summary>A <c>[DistributedTask]</c> method, whose closure is generated beside it.</summary>
internal sealed class DeclaredSite : TaskSite
{
    private readonly IMethodSymbol _method;
    private readonly MethodDeclarationSyntax _syntax;
    private readonly SemanticModel _model;
    private readonly Accessibility _accessibility;

    private DeclaredSite(IMethodSymbol method, MethodDeclarationSyntax syntax, SemanticModel model)
    {
        _method = method;
        _syntax = syntax;
        _model = model;
        TypeParameters = method.AllTypeArguments();
        Task = new ParsedTask(method, model.Compilation);
        _accessibility = ClosureAccessibility.Of(Task);
    }

    public override ParsedTask Task { get; }

    public override string MethodName => _method.Name;

    public override string DisplayName => $"{_method.ContainingType.Name}.{_method.Name}";

    public override IReadOnlyList<ITypeSymbol> TypeParameters { get; }

    public override IEnumerable<TaskNeed> Needs =>
        [new(Closure, TypeSpelling.Of(Closure.Key, _method.AllTypeArguments()), NeedKind.Certain)];

    public override bool IsOblivious => !_model.GetNullableContext(_syntax.Identifier.SpanStart).AnnotationsEnabled();

    public override string Accessibility => SyntaxFacts.GetText(_accessibility);

    public override CatalogHook? Hook => ClosureAccessibility.HookFor(Task, _accessibility);

    private NeedOwner Closure => NeedOwners.ClosureOf(_method);

    /// <summary>Null if no code can be generated beside the method.</summary>
    public static DeclaredSite? Of(IMethodSymbol method, MethodDeclarationSyntax syntax, SemanticModel model)
    {
        if (!DeclarationProblems.IsOrdinary(method) || method.Name.Length == 0 || syntax.Parent is not TypeDeclarationSyntax
            || !ParsedTask.MarkedHalf(method).IsSameAs(method))
        {
            return null;
        }

        // Reopening a type that is not partial is an error of its own, which is the clearest one only if the method is partial.
        var isPartial = syntax.Modifiers.Any(SyntaxKind.PartialKeyword);
        return method.Containers().Any(type => type.IsFileLocal || type.Name.Length == 0 || !(isPartial || type.IsPartial()))
            ? null
            : new DeclaredSite(method, syntax, model);
    }

    public override string Target(TypeNamer namer) => namer.Method(_method);

    public override string ContainerName(TypeNamer namer, int? depth) =>
        namer.Plain(depth is { } level ? _method.Containers()[level] : _method.ContainingType);

    public override string OriginOf(Capture capture) =>
        $"The {capture.Parameter.Name} of {string.Join(" and ", capture.Parameters.Select(p => p.ContainingSymbol.Name).Distinct())}.";

    public override MethodHalf? OtherHalf(TypeNamer namer) => MethodHalves.Missing(_method, _syntax, namer);

    public override FileModel FileOf(TypeNamer namer, IEnumerable<string> reserved)
    {
        var usings = _syntax.Ancestors()
            .SelectMany(node => (node as BaseNamespaceDeclarationSyntax)?.Usings ?? (node as CompilationUnitSyntax)?.Usings ?? default)
            .Where(directive => directive.GlobalKeyword.IsKind(SyntaxKind.None) && !directive.ContainsDiagnostics);
        return new FileModel(
            HintName(),
            TypeNames.NamespaceOf(_method),
            [.. _method.Containers().Select(SymbolFacts.PartialDeclaration)],
            ImportPlanner.For(Task.Rules.Compilation)
                .Inside(_method.ContainingType, _model, namer, reserved.Concat(_method.TypeParameters.Select(own => own.Name))),
            namer.HasUnboundType ? [.. usings.Select(directive => directive.ToString()).Distinct()] : [],
            namer.NamesRetiredCode);
    }

    private string HintName()
    {
        var arities = string.Concat(_method.Containers().Where(type => type.Arity > 0).Select(type => $".{type.MetadataName}"));
        var overload = DeclarationProblems.OverloadNumber(_method) is > 0 and var earlier
            ? FormattableString.Invariant($".{earlier + 1}")
            : "";
        return Identifiers.HintName(_method.DottedName() + arities + overload, _method.HasLookalike());
    }
}

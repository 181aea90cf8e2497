using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>
/// Finds the other classes whose statics name a class's instances. Looking at a static runs its class's initializers, on the driver
/// and on the worker, so a class counts only if that is harmless, or if code compares with the static and so runs them anyway.
/// </summary>
internal sealed class InstanceHolders(StateRules rules)
{
    // A tree and a referenced assembly outlive the compilations of an editing session.
    private static readonly ConditionalWeakTable<SyntaxTree, ILookup<string, SimpleNameSyntax>> ComparedNames = new();
    private static readonly ConditionalWeakTable<IAssemblySymbol, ILookup<string, INamedTypeSymbol>> HoldersByHeldType = new();

    /// <summary>The types directly in <c>System</c> that reach outside the values which they are given.</summary>
    private static readonly string[] Outward =
        ["System.Activator", "System.AppContext", "System.Console", "System.Environment", "System.Random"];

    private static readonly string[] HarmlessNamespaces =
        ["System.Collections", "System.Linq", "System.Reflection", "System.Runtime", "System.Text", "System.Numerics"];

    private readonly ConcurrentDictionary<INamedTypeSymbol, ILookup<string, StaticInstance>> _made = new(SymbolEqualityComparer.Default);

    public IEnumerable<StaticInstance> InstancesOf(INamedTypeSymbol type)
    {
        var inside = type.GetTypeMembers().Where(nested => nested.IsStatic).ToList();
        var declared = type.SelfAndBases().Concat(type.AllInterfaces).Where(level => !rules.Origins.IsFramework(level)).ToList();
        var outside = AssembliesThatKnow(type)
            .SelectMany(assembly => declared.SelectMany(level => HoldersByHeldType.GetValue(assembly, Index)[level.MetadataName]))
            .Distinct<INamedTypeSymbol>(SymbolEqualityComparer.Default)
            .Where(holder => !type.SelfAndBases().Concat(inside).Any(holder.IsSameAs) && Names(holder, type));
        foreach (var instance in Nameable(inside).Concat(Nameable(outside)).SelectMany(holder => HeldBy(holder, type)))
            yield return instance;
    }

    /// <summary>Whether the project, or the class that holds it, compares something with the static or has it as a key.</summary>
    public bool IsCompared(StaticInstance instance) =>
        (instance.Symbol is { } symbol && IsCompared(symbol)) || IsSoughtByItsClass(instance.Field, rules.Code.Of(instance.Owner));

    /// <summary>Whether a class's static initializers only build values from constants, and so give the same in every process.</summary>
    public bool OnlyBuildsValues(INamedTypeSymbol holder) => OnlyBuildsValues(InitializersOf(holder));

    public bool OnlyBuildsValues(IEnumerable<Routine> routines)
    {
        // Using another class runs its initializers too.
        var reached = rules.Code.Reach(routines, out var isWhole, step => InitializersOf(rules.Code.Find(step.Member!.Type)));
        return isWhole && reached.SelectMany(routine => routine.Body.Calls).All(IsHarmless);
    }

    private static IEnumerable<INamedTypeSymbol> Nameable(IEnumerable<INamedTypeSymbol> holders) => holders
        .Where(holder => !holder.IsGenericType && !holder.IsInFileLocalType() && !holder.IsDeprecated())
        .OrderBy(holder => holder.Name, StringComparer.Ordinal).ThenBy(SymbolFacts.DottedName, StringComparer.Ordinal);

    private static bool IsSoughtByItsClass(MemberName field, ClassCode code) =>
        code.ComparisonsOf(field).Any(operands => operands.All(operand => operand.Kind != ValueKind.Constant))
        || code.Steps.Any(call => call.Member?.IsIn("System.Collections") == true && call.Member.Type != "System.Collections.Generic.List`1"
            && code.MayBe(call.Inputs.FirstOrDefault(), field));

    private IEnumerable<Routine> InitializersOf(INamedTypeSymbol? type) =>
        type is null ? [] : rules.Code.Of(type).Named(WellKnownMemberNames.StaticConstructorName);

    private bool IsCompared(ISymbol symbol) => rules.Compilation.SyntaxTrees
        .SelectMany(tree => ComparedNames.GetValue(tree, FindCompared)[symbol.Name])
        .Any(name => symbol.IsSameAs(rules.Compilation.GetSemanticModel(name.SyntaxTree).GetSymbolInfo(name).Symbol));

    // A static that is declared with an interface or a base class holds the class that its initializer makes.
    private IEnumerable<StaticInstance> HeldBy(INamedTypeSymbol holder, INamedTypeSymbol type) =>
        StaticInstances.HeldBy(holder, type, rules)
            .Concat(_made.GetOrAdd(holder, ByClassMade)[RuntimeNames.Of(type.OriginalDefinition)])
            .GroupBy(instance => instance.FieldName, (_, same) => same.First());

    private ILookup<string, StaticInstance> ByClassMade(INamedTypeSymbol holder) => (
        from instance in StaticInstances.OpenOnesOf(holder, rules)
        from source in rules.Code.Of(holder).SourcesOf(instance.Field)
        where source.Member is { IsConstructor: true }
        select (Made: source.Member!.Type, Instance: instance)).ToLookup(pair => pair.Made, pair => pair.Instance);

    // The one static of a class that can be changed is a setting, and a task must get its own copy of that.
    private bool Names(INamedTypeSymbol holder, INamedTypeSymbol type) =>
        HeldBy(holder, type).ToList() is [_, ..] held
        && (((held.Count > 1 || !StaticInstances.IsOpenToChange(type)) && OnlyBuildsValues(holder))
            || held.Exists(IsCompared) || StaticInstances.TablesOf(holder, type, rules).Any(IsCompared));

    private bool IsHarmless(Value call) => call.Member is { } callee && (!rules.Code.IsFramework(callee)
        || HarmlessNamespaces.Any(callee.IsIn) || IlModule.IsCompilers(callee.Type)
        || (callee.Type.LastIndexOf('.') == nameof(System).Length && !Outward.Contains(callee.Type)
            && VaryingMembers.VariationOf(callee.Type, callee.Name) is Variation.None or Variation.Process));

    private IEnumerable<IAssemblySymbol> AssembliesThatKnow(INamedTypeSymbol type) => !rules.Origins.IsForeign(type)
        ? [rules.Compilation.Assembly]
        : rules.Compilation.SourceModule.ReferencedAssemblySymbols
            .Where(assembly => assembly.IsSameAs(type.ContainingAssembly) || (!rules.Origins.IsFramework(assembly)
                && assembly.Modules.First().ReferencedAssemblies.Any(used => used.Name == type.ContainingAssembly.Name)))
            .Append(rules.Compilation.Assembly);

    private ILookup<string, INamedTypeSymbol> Index(IAssemblySymbol assembly) => (
        from holder in DerivedTypes.TypesIn(assembly.GlobalNamespace)
        where !holder.IsGenericType && MayHaveStatics(holder) && !rules.Origins.IsGenerated(holder)
        from field in (rules.WholeTypes.Of(holder) ?? holder).GetMembers().OfType<IFieldSymbol>()
        where field is { IsStatic: true, Type: { TypeKind: TypeKind.Class or TypeKind.Interface, SpecialType: SpecialType.None } }
        from held in field.Type.SelfAndBases()
        select (held.MetadataName, Holder: holder)).Distinct().ToLookup(pair => pair.MetadataName, pair => pair.Holder);

    // Asking for a type's members makes the compiler build them all, and an IDE would pay for that at every keystroke.
    private static bool MayHaveStatics(INamedTypeSymbol type) => type.TypeKind is TypeKind.Class or TypeKind.Struct or TypeKind.Interface
        && (RealFields.HasStaticObject(type) || type.DeclaringSyntaxReferences.Any(part => DeclaresStatics(part.GetSyntax())));

    private static bool DeclaresStatics(SyntaxNode part) => part is TypeDeclarationSyntax type && type.Members.Any(member =>
        member is FieldDeclarationSyntax or PropertyDeclarationSyntax && member.Modifiers.Any(SyntaxKind.StaticKeyword));

    private static ILookup<string, SimpleNameSyntax> FindCompared(SyntaxTree tree) =>
        (TypeOrigins.IsOwnOutput(tree) ? [] : tree.GetRoot().DescendantNodes()).SelectMany(OperandsOf).SelectMany(ItemsOf)
            .Select(operand => (operand as MemberAccessExpressionSyntax)?.Name ?? operand).OfType<SimpleNameSyntax>()
            .ToLookup(name => name.Identifier.ValueText);

    // Searching a list that is written on the spot compares with each of its items.
    private static IEnumerable<ExpressionSyntax?> ItemsOf(ExpressionSyntax? operand) =>
        operand?.ChildNodes().OfType<InitializerExpressionSyntax>().FirstOrDefault() is { } list ? [.. list.Expressions] : [operand];

    private static IEnumerable<ExpressionSyntax?> OperandsOf(SyntaxNode node) => node switch
    {
        BinaryExpressionSyntax { Left: LiteralExpressionSyntax } or BinaryExpressionSyntax { Right: LiteralExpressionSyntax } => [],
        BracketedArgumentListSyntax { Arguments: [var key] } => [key.Expression],
        BinaryExpressionSyntax test when test.Kind() is SyntaxKind.EqualsExpression or SyntaxKind.NotEqualsExpression =>
            [test.Left, test.Right],
        InvocationExpressionSyntax { Expression: var callee, ArgumentList.Arguments: var arguments }
            when callee.GetLastToken().ValueText is nameof(Equals) or nameof(ReferenceEquals) or "Contains" or "ContainsKey" =>
            [.. arguments.Select(argument => argument.Expression), (callee as MemberAccessExpressionSyntax)?.Expression],
        _ => [],
    };
}

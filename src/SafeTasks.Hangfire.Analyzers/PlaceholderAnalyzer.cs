using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator;
using SafeTasks.Generator.Analyzers;
using SafeTasks.Generator.Analyzers.Declarations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;

namespace SafeTasks.Hangfire.Analyzers;

/// <summary>Checks the placeholders in the Hangfire attributes of a task and of its class.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class PlaceholderAnalyzer : DiagnosticAnalyzer
{
    private static readonly DiagnosticDescriptor Unknown = Rule.Error("SAFE504", "A placeholder names no capture", "{0}");
    private static readonly DiagnosticDescriptor Numbered = Rule.Warning("SAFE505", "A numbered placeholder is not a capture", "{0}");

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Unknown, Numbered];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            if (HangfireTypes.AreInUse(start.Compilation))
                start.RegisterSyntaxNodeAction(Analyze, SyntaxKind.Attribute);
        });
    }

    private static void Analyze(SyntaxNodeAnalysisContext context)
    {
        if (MarkedTask.At(context) is not { MethodKind: MethodKind.Ordinary } method)
            return;

        // Of each kind of attribute, only the nearest applies.
        var attributes = method.GetAttributes().Concat(method.ContainingType.SelfAndBases().SelectMany(type => type.GetAttributes()))
            .GroupBy(attribute => attribute.AttributeClass, SymbolEqualityComparer.Default)
            .Select(kind => kind.First())
            .Where(attribute => TextsOf(attribute).Any(text => text.Contains('{')))
            .ToList();
        if (attributes.Count == 0 || new ParsedTask(method, context.Compilation) is not { Signature.Kind: TaskKind.Job } task)
            return;

        foreach (var attribute in attributes)
        {
            var written = attribute.ApplicationSyntaxReference?.GetSyntax(context.CancellationToken);
            var isHere = written is not null && context.Compilation.ContainsSyntaxTree(written.SyntaxTree);
            var location = (isHere ? written! : context.Node).GetLocation();
            var takesNames = HangfireTypes.TemplateOf(attribute) is not null;
            foreach (var placeholder in TextsOf(attribute).SelectMany(Placeholder.In).Distinct())
            {
                // In another filter's text, only a format of the closure is known to name a capture.
                if ((takesNames && !placeholder.IsNumber ? placeholder : placeholder.Capture) is { } named)
                {
                    if (FindFault(named, method, task) is { } fault)
                        context.ReportDiagnostic(Diagnostic.Create(placeholder.IsNumber ? Numbered : Unknown, location, fault));
                }
                else if (placeholder.IsNumber && (takesNames || MayMeanParameter(placeholder, method, attribute)))
                {
                    context.ReportDiagnostic(Diagnostic.Create(Numbered, location, DescribeNumber(placeholder, method, task, takesNames)));
                }
            }
        }
    }

    private static IEnumerable<string> TextsOf(AttributeData attribute) =>
        HangfireTypes.TemplateOf(attribute) is { } template ? [template] : OwnFilters.TextsOf(attribute);

    private static bool MayMeanParameter(Placeholder placeholder, IMethodSymbol method, AttributeData attribute) =>
        int.TryParse(placeholder.Name, out var index) && index < method.Parameters.Length
        && OwnFilters.MayReadArguments(attribute.AttributeClass!);

    private static string DescribeNumber(Placeholder placeholder, IMethodSymbol method, ParsedTask task, bool takesNames)
    {
        var meaning = placeholder.Name.TrimStart('0') == "" ? "the task's id" : "an argument of SafeTasks' own job";
        var meant = int.TryParse(placeholder.Name, out var index) && index < method.Parameters.Length
            ? task.Captures.All.Find(capture => capture.Parameter.Name == method.Parameters[index].Name)
            : null;
        var remedy = (meant?.Parameter.Name, takesNames) switch
        {
            ({ } name, true) => $"For the capture, write {placeholder.For(name)}.",
            ({ } name, false) => $"For the capture, write {(placeholder with { Name = name }).AsArgument}.",
            (null, true) => Choices(task),
            (null, false) => "For a capture, write {1:name}.",
        };
        return $"{{{placeholder.Name}}} stands for {meaning}, not for a parameter of '{method.Name}'. {remedy}";
    }

    private static string? FindFault(Placeholder placeholder, IMethodSymbol method, ParsedTask task)
    {
        var capture = task.Captures.All.Find(known => placeholder.StartsAt(known.Name) || known.Parameter.Name == placeholder.Path[0]);
        if (capture is null)
            return $"'{method.Name}' has no capture '{placeholder.Path[0]}'. {Choices(task)} For a brace itself, double it.";

        var type = capture.Parameter.Type;
        foreach (var name in placeholder.Path.Skip(1))
        {
            var owner = type.NullableUnderlying() ?? type;
            if (TypeOfMember(owner, name) is not { } next)
                return $"In {{{placeholder.Name}}}, {owner.Name} has no public property or field '{name}'.";
            type = next;
        }

        return null;
    }

    // A tuple's element names do not exist at run time, so only Item1 and its like count.
    private static ITypeSymbol? TypeOfMember(ITypeSymbol type, string name) => type.SelfAndBases().Concat(type.AllInterfaces)
        .SelectMany(owner => owner.GetMembers(name))
        .Where(member => member is { IsStatic: false, DeclaredAccessibility: Accessibility.Public })
        .Select(member => member switch
        {
            IPropertySymbol { IsIndexer: false, GetMethod.DeclaredAccessibility: Accessibility.Public } property => property.Type,
            IFieldSymbol field when (field.CorrespondingTupleField ?? field).Name == name => field.Type,
            _ => null,
        })
        .FirstOrDefault(found => found is not null);

    private static string Choices(ParsedTask task) => task.Captures.All.Count == 0
        ? "The task captures nothing."
        : $"Its captures are {string.Join(", ", task.Captures.All.Select(capture => $"{{{capture.Parameter.Name}}}"))}.";
}

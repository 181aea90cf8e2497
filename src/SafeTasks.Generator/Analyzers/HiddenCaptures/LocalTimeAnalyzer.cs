using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE106 on the driver: a local time keeps its clock reading, which is another instant in the worker's time zone.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class LocalTimeAnalyzer : DiagnosticAnalyzer
{
    private const int MaxDepth = 16;

    private static readonly DiagnosticDescriptor Descriptor = Rule.Warning(
        MachineDependenceRule.Id,
        "A task's result depends on the machine",
        "The capture '{0}' holds a local time, which is another instant on a worker in another time zone. "
        + "Capture a DateTimeOffset or a UTC time, or a DateOnly if only the date matters.");

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => [Descriptor];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterOperationAction(Analyze, OperationKind.Argument);
    }

    private static void Analyze(OperationAnalysisContext context)
    {
        var argument = (IArgumentOperation)context.Operation;
        if (argument.Parameter is { } parameter && IsCapture(parameter) && HoldsLocalTime(argument.Value, 0))
            context.ReportDiagnostic(Diagnostic.Create(Descriptor, argument.Value.Syntax.GetLocation(), parameter.Name));
    }

    private static bool IsCapture(IParameterSymbol parameter) => parameter.ContainingSymbol is IMethodSymbol method
        && (method.MethodKind == MethodKind.Constructor
            ? method.ContainingType.AllInterfaces.Any(contract => contract.Is(KnownTypes.TaskClosure))
            : Operators.IsCaptures(parameter) && method.IsOperator());

    private static bool HoldsLocalTime(IOperation value, int depth)
    {
        value = value.ThroughLocals();
        if (value is IConditionalOperation or ICoalesceOperation || !value.Type.Is("System.DateTime"))
            return depth < MaxDepth && PartsOf(value).Any(part => HoldsLocalTime(part, depth + 1));

        var member = value.Used();
        if (member?.VariesBy(Variation.TimeZone) == true)
            return true;
        if (member?.IsInFramework() == true && value.ChildOperations.OfType<IArgumentOperation>().FirstOrDefault(IsKind) is { } kind)
            return kind.Value.ConstantValue.Value is (int)DateTimeKind.Local;
        return depth < MaxDepth && KeepsKindOf(value) is { } earlier && HoldsLocalTime(earlier, depth + 1);
    }

    private static bool IsKind(IArgumentOperation argument) => argument.Value.Type.Is("System.DateTimeKind");

    private static IOperation? KeepsKindOf(IOperation time) => time switch
    {
        IBinaryOperation shift => shift.LeftOperand,
        IInvocationOperation call when call.IsCallOn("System.DateTime") && call.TargetMethod.Name != "ToUniversalTime" => call.Instance,
        IPropertyReferenceOperation { Instance: { } whole } when whole.Type.Is("System.DateTime") => whole,
        _ => null,
    };

    /// <summary>The values that a choice picks from, or that a new tuple, collection or record holds as they are.</summary>
    private static IEnumerable<IOperation> PartsOf(IOperation value) => value switch
    {
        IConditionalOperation choice => choice.ChildOperations.Skip(1),
        ICoalesceOperation or ITupleOperation or ICollectionExpressionOperation or IArrayInitializerOperation => value.ChildOperations,
        IArrayCreationOperation { Initializer: { } items } => [items],
        IObjectCreationOperation { Type: { } type } creation when !type.IsInFramework() =>
        [
            .. creation.Arguments.Where(argument => type.IsRecord && argument.Parameter?.IsOfPrimaryConstructor() == true)
                .Select(argument => argument.Value),
            .. creation.Initializer?.Initializers.OfType<ISimpleAssignmentOperation>().Select(setting => setting.Value) ?? [],
        ],
        _ => [],
    };
}

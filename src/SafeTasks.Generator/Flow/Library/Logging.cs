using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Library;

/// <summary>Recognises code whose only effect is a line in a log, and which so cannot change a result.</summary>
internal sealed class Logging
{
    private const int MaxHelpers = 4;

    private static readonly string[] StaticLoggers = ["System.Diagnostics.Debug", "System.Diagnostics.Trace", "Serilog.Log"];

    private static readonly string[] Calculators =
        ["System.Enum", "System.Math", "System.Object", "System.Linq.Enumerable", "System.Text.Json.JsonSerializer"];

    private readonly SourceCode _source;
    private readonly bool _includesConsole;

    private int _helpers;

    private Logging(SourceCode source, bool includesConsole) => (_source, _includesConsole) = (source, includesConsole);

    public static bool IsLogLine(IInvocationOperation call) =>
        call.TargetMethod.ReturnsVoid && IsOfLogger(call) && call.ChildOperations.All(IsInert);

    // Under a test of the row, what goes to the console is the task's output.
    public static bool OnlySwitchesLog(IConditionalOperation choice, SourceCode source) =>
        choice.Type is null
        && new Logging(source, !choice.Condition.Evaluated().Any(part => part.Referenced() is ILocalSymbol or IParameterSymbol))
            .OnlyLogs(choice);

    /// <summary>Whether a local copies a flag, and is used for nothing but to switch a log.</summary>
    public static bool OnlySwitchesLog(IVariableDeclaratorOperation copy, SourceCode source) =>
        copy is { Symbol.Type.SpecialType: SpecialType.System_Boolean, Initializer.Value: { ConstantValue.HasValue: false } value }
        && IsInert(value)
        && copy.Ancestors().Last().Evaluated().Where(use => copy.Symbol.IsSameAs(use.Referenced()))
            .All(use => use.Ancestors().OfType<IConditionalOperation>().Any(choice => OnlySwitchesLog(choice, source)));

    private static bool IsOfLogger(IInvocationOperation call) => call switch
    {
        { Instance: IPropertyReferenceOperation { Property: { Name: "Error" } error } } => error.ContainingType.Is("System.Console"),
        _ when call.TargetMethod.HasAttribute("Microsoft.Extensions.Logging.LoggerMessageAttribute") => true,
        { TargetMethod.Locations: [{ IsInSource: true }, ..] } => false,
        { TargetMethod: { IsExtensionMethod: true, Parameters: [var first, ..] } } => first.Type.IsLogger(),
        _ => call.Instance?.Type?.IsLogger() ?? StaticLoggers.Any(call.IsCallOn),
    };

    /// <summary>Whether evaluating it does nothing but give a value.</summary>
    private static bool IsInert(IOperation value) => value.Evaluated().All(part => part switch
    {
        IAssignmentOperation or IIncrementOrDecrementOperation or IAwaitOperation or IThrowOperation => false,
        IInvocationOperation call => call.FrameworkCall() == nameof(ToString)
            || !call.TargetMethod.ContainingType.CanChange()
            || Calculators.Any(call.IsCallOn)
            || IsOfLogger(call),
        _ => true,
    });

    /// <summary>The statements that <c>if (…) return;</c> skips, if it stands directly in a function.</summary>
    private static IEnumerable<IOperation>? SkippedBy(IConditionalOperation choice) =>
        choice.WhenTrue is IReturnOperation { ReturnedValue: null }
            or IBlockOperation { Operations: [IReturnOperation { ReturnedValue: null }] }
        && choice is { WhenFalse: null, Parent: IBlockOperation body }
        && body.Parent == choice.EnclosingFunction()
            ? body.Operations.SkipWhile(statement => statement != choice).Skip(1)
            : null;

    private bool OnlyLogs(IOperation? statement) => statement switch
    {
        null or IEmptyOperation or IReturnOperation { IsImplicit: true, ReturnedValue: null } => true,
        IBlockOperation or IExpressionStatementOperation or IMethodBodyOperation => statement.ChildOperations.All(OnlyLogs),
        IVariableDeclarationGroupOperation => IsInert(statement),
        IConditionalAccessOperation access => OnlyLogs(access.WhenNotNull) && IsInert(access.Operation),
        IForEachLoopOperation loop => OnlyLogs(loop.Body) && IsInert(loop.Collection),
        IConditionalOperation choice =>
            (SkippedBy(choice) ?? [choice.WhenTrue, choice.WhenFalse!]).All(OnlyLogs) && IsInert(choice.Condition),
        IInvocationOperation call => (IsOfLogger(call) || IsOfConsole(call) || IsOfHelper(call)) && call.ChildOperations.All(IsInert),
        _ => false,
    };

    private bool IsOfConsole(IInvocationOperation call) =>
        _includesConsole && call.IsCallOn("System.Console") && call.TargetMethod.Name is "Write" or "WriteLine";

    private bool IsOfHelper(IInvocationOperation call) =>
        call is { IsVirtual: false, TargetMethod: { ReturnsVoid: true, MethodKind: MethodKind.Ordinary } helper }
        && _helpers++ < MaxHelpers
        && _source.HasBody(helper)
        && _source.BodiesOf(SourceCode.Canonical(helper), default).All(OnlyLogs);
}

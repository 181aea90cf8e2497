using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.Generator.Lowering.Inline;

/// <summary>
/// Tells one inline task from every other by what it says and binds to, so that a worker of another build has the same code or none.
/// Comments, layout and position do not count. Neither do the bodies of the methods that it calls, as for a declared task.
/// </summary>
internal static class LambdaFingerprint
{
    private const int Bytes = 8;

    private static readonly SymbolDisplayFormat Format = SymbolDisplayFormat.FullyQualifiedFormat
        .WithMemberOptions(SymbolDisplayMemberOptions.IncludeContainingType | SymbolDisplayMemberOptions.IncludeParameters
            | SymbolDisplayMemberOptions.IncludeType | SymbolDisplayMemberOptions.IncludeRef)
        .WithParameterOptions(SymbolDisplayParameterOptions.IncludeType | SymbolDisplayParameterOptions.IncludeModifiers)
        .WithKindOptions(SymbolDisplayKindOptions.IncludeTypeKeyword);

    public static string Of(InlineTask task)
    {
        var tokens = task.Syntax.DescendantTokens().Select(token => token.Text);
        var text = new StringBuilder();
        foreach (var part in Surroundings(task).Concat(tokens).Concat(Meanings(task)))
            text.Append(part.Length.ToString(CultureInfo.InvariantCulture)).Append(':').Append(part);

        using var sha = SHA256.Create();
        var hash = sha.ComputeHash(Encoding.UTF8.GetBytes($"{task.Call.Model.Compilation.AssemblyName}\n{text}"));
        return string.Concat(hash.Take(Bytes).Select(b => b.ToString("x2", CultureInfo.InvariantCulture)));
    }

    private static IEnumerable<string> Surroundings(InlineTask task) =>
    [
        TypeNames.Key(task.Call.Home.Member.ContainingType),
        task.Call.Home.MemberName,
        task.Call.Operator.Name,
        task.Parameter.Name + task.RowOptions.AsArguments(),
        CodeContext.OverflowAround(task.Syntax) ?? (task.Call.Model.Compilation.Options.CheckOverflow ? "checked" : "unchecked"),
        .. task.SignatureTypes.Concat(task.Call.Home.Initialized).Select(type => type.ToDisplayString(Format)),
    ];

    // The same words mean something else under another using directive, or when a declaration has changed.
    private static IEnumerable<string> Meanings(InlineTask task) =>
    [
        .. task.Uses.Names.Select(use => use.Symbol!).Concat(task.Uses.Implied)
            .Select(symbol => $"{task.Call.Model.Compilation.RootOf(symbol.ContainingAssembly)} {symbol.ToDisplayString(Format)}"),
        .. task.Uses.Operations.Select(MeaningOf).OfType<string>(),
    ];

    private static string? MeaningOf(IOperation operation) => operation switch
    {
        ILocalReferenceOperation or IFieldReferenceOperation or ISizeOfOperation when operation.ConstantValue.HasValue =>
            $"{operation.Type?.ToDisplayString(Format)} {TextOf(operation.ConstantValue.Value, operation)}",

        // One source must give one id in whichever folder it is built.
        IArgumentOperation argument when CallerArgument.Of(argument) is { Fact: CallerFact.FilePath, Value: string path } =>
            path[(path.LastIndexOfAny(['/', '\\']) + 1)..],
        IArgumentOperation { ArgumentKind: ArgumentKind.DefaultValue } argument =>
            TextOf(CallerArgument.ConstantIn(argument.Value), argument),
        IArgumentOperation argument => argument.Parameter?.Ordinal.ToString(CultureInfo.InvariantCulture),
        IInvocationOperation call => CodeContext.IsLeftOut(call) ? "left out" : "made",
        _ => null,
    };

    private static string TextOf(object? constant, IOperation near) =>
        Literals.Constant(constant, near.SemanticModel!.Compilation.ObjectType, new TypeNames(isOblivious: false));
}

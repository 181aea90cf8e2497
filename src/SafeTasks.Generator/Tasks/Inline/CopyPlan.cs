using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace SafeTasks.Generator.Tasks.Inline;

/// <summary>A constant that the copy's class declares again, since the original is out of its scope.</summary>
internal sealed record OuterConstant(string Name, ITypeSymbol Type, object? Value);

/// <summary>What has to differ in the copy of a function, for it to mean the same in a generated class.</summary>
internal sealed class CopyPlan
{
    // The generated class inherits these, so they would hide the user's methods of the same name.
    private static readonly HashSet<string> ObjectMembers =
        ["Equals", "ReferenceEquals", "GetHashCode", "GetType", "ToString", "MemberwiseClone", "Finalize"];

    private readonly OuterUses _uses;

    public CopyPlan(SyntaxNode function, OuterUses uses, InlineHome home)
    {
        _uses = uses;

        // Declaring a constant again works even if the field is private.
        var names = uses.Names.ToLookup(
            use => use is { Symbol: IFieldSymbol { IsConst: true } field, IsUnqualified: true } && home.IsOutOfScope(field));
        Named = [.. names[false]];
        Constants =
        [
            .. uses.LocalConstants.Concat(names[true]).Select(use => use.Symbol).Distinct(SymbolEqualityComparer.Default)
                .Select(symbol => symbol is ILocalSymbol local
                    ? new OuterConstant(local.Name, local.Type, local.ConstantValue)
                    : new OuterConstant(symbol!.Name, ((IFieldSymbol)symbol).Type, ((IFieldSymbol)symbol).ConstantValue)),
        ];
        Qualified = [.. Named.Where(use => NeedsItsType(use, home))];
        var supplied = uses.Operations.OfType<IArgumentOperation>().Select(CallerArgument.Of).OfType<CallerArgument>()
            .ToLookup(argument => argument.List is not null);
        Passed = [.. supplied[true]];

        // The calls that a foreach or a collection expression makes show no arguments.
        var takesName = uses.Operations.Where(use => use is IForEachLoopOperation or ICollectionExpressionOperation or ISpreadOperation)
            .SelectMany(use => ImpliedMembers.Of(use, use.SemanticModel!)).OfType<IMethodSymbol>().SelectMany(method => method.Parameters)
            .Concat(supplied[false].Select(argument => argument.Parameter))
            .FirstOrDefault(parameter => CallerArgument.Takes(parameter, CallerFact.MemberName));
        MethodName = takesName is not null && home.CallerName is { } name && CanBeMethodName(name, function) ? name : null;
        Lost = (MethodName is null ? takesName : null) ?? supplied[false]
            .FirstOrDefault(argument => argument.Fact == CallerFact.ArgumentExpression && IsRewritten(argument.Argument.Parent!.Syntax))
            ?.Parameter;
    }

    public List<OuterConstant> Constants { get; }

    /// <summary>The types and members that the copy still names.</summary>
    public List<OuterUse> Named { get; }

    /// <summary>The simple names that get their type in front.</summary>
    public List<OuterUse> Qualified { get; }

    /// <summary>The caller information that the copy writes out. For the rest, it keeps the original's file, lines and name.</summary>
    public List<CallerArgument> Passed { get; }

    /// <summary>The name that the copy must have, if any: that of the original's member, for a call that cannot be told it.</summary>
    public string? MethodName { get; }

    /// <summary>A parameter whose caller information would come out otherwise in the copy.</summary>
    public IParameterSymbol? Lost { get; }

    // It must hide nothing that the function names, and be no second entry point.
    private static bool CanBeMethodName(string name, SyntaxNode function) =>
        SyntaxFacts.IsValidIdentifier(name) && name != WellKnownMemberNames.EntryPointMethodName
        && !function.DescendantNodes().OfType<SimpleNameSyntax>().Any(use => use.Identifier.ValueText == name && OuterUse.StandsAlone(use));

    private static bool NeedsItsType(OuterUse use, InlineHome home) =>
        use is { IsUnqualified: true, Symbol: { ContainingType: { } owner } member and ({ IsStatic: true } or INamedTypeSymbol) }
        && (home.IsOutOfScope(member) || (owner.SpecialType != SpecialType.System_Object && ObjectMembers.Contains(member.Name)));

    private bool IsRewritten(SyntaxNode code) => Qualified.Select(use => use.Syntax)
        .Concat(_uses.Operations.OfType<INameOfOperation>().Select(name => name.Syntax))
        .Concat(Passed.Select(argument => argument.List))
        .Any(code.Contains);
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>Judges one argument of a plain call, by its parameter's type and by what the call shows of its value.</summary>
internal static class JsonArgument
{
    public static JsonLoss? FindLoss(IArgumentOperation argument, JsonRules rules)
    {
        var declared = argument.Parameter!.Type;
        var value = argument.Value.ThroughLocals();
        if (PlainCall.IsNull(value))
            return null;

        return FindLoss(declared, value, rules) is { } loss && !rules.Settings.AreUnknowable ? loss : null;
    }

    /// <summary>Whether the call shows a comparer that is not one of the framework's for text.</summary>
    public static bool HasOwnComparer(IOperation value) => ComparersOf(value.ThroughLocals())
        .Any(comparer => !comparer.Type.Is("System.StringComparer"));

    private static JsonLoss? FindLoss(ITypeSymbol declared, IOperation value, JsonRules rules)
    {
        if (IsQuery(value) && rules.Settings.HasTypeNames == true)
            return new("is a query, whose class the JSON names and the server cannot make", "Call ToList or ToArray on it.");
        if (!rules.FindsOnlyFailures && ComparersOf(value).Any() && JsonCollections.IsCollection(declared))
            return new("would lose its comparer", JsonLoss.Port);

        var actual = value.Type ?? declared;
        if (declared.SpecialType == SpecialType.System_Object && actual.SpecialType != SpecialType.System_Object)
            return AsObject(actual, rules);
        if (!IsSubtype(actual, declared) || JsonCollections.IsCollection(declared) || JsonRules.HasConverter(declared))
            return rules.FindLoss(declared);

        var hasMoreState = declared.IsAbstract || (!rules.FindsOnlyFailures && actual.SelfAndBases()
            .TakeWhile(type => !type.IsSameAs(declared))
            .SelectMany(type => type.GetMembers())
            .Any(member => member is { IsStatic: false } and (IFieldSymbol or IPropertySymbol { IsOverride: false })));
        return hasMoreState && rules.Settings.HasTypeNames == false
            ? new($"is a {actual.Name}, but is read as a {declared.Name}", JsonRules.NameTypes)
            : rules.FindLoss(actual);
    }

    private static bool IsSubtype(ITypeSymbol actual, ITypeSymbol declared) =>
        !actual.IsSameAs(declared) && actual.SelfAndBases().Concat(actual.AllInterfaces).Any(declared.IsSameAs);

    private static bool IsQuery(IOperation value) =>
        (value is ITranslatedQueryOperation
            || (value is IInvocationOperation call && call.TargetMethod.ContainingType.Is("System.Linq.Enumerable")
                && call.TargetMethod.Name is not ("Empty" or "AsEnumerable" or "Cast" or "First" or "Last" or "Single")))
        && (value.Type.Is(KnownTypes.Sequence) || value.Type.Is("System.Linq.IOrderedEnumerable"));

    private static IEnumerable<IOperation> ComparersOf(IOperation value) =>
        from argument in (value as IObjectCreationOperation)?.Arguments ?? (value as IInvocationOperation)?.Arguments ?? []
        where value.Type is { } type && (JsonCollections.IsDictionary(type) || Comparisons.IsSet(type))
        where argument.Parameter?.Type.FrameworkName() is "IEqualityComparer" or "IComparer"
        let comparer = argument.Value.WithoutConversions()
        where comparer is not ({ ConstantValue.HasValue: true } or IDefaultValueOperation)
        where comparer.Referenced()?.FrameworkName() is not ("Ordinal" or "Default")
        select comparer;

    // JSON has only text, whole numbers, real numbers and truth values.
    private static JsonLoss? AsObject(ITypeSymbol actual, JsonRules rules)
    {
        actual = actual.NullableUnderlying() ?? actual;
        if (actual.SpecialType is SpecialType.System_String or SpecialType.System_Boolean or SpecialType.System_Int64
            or SpecialType.System_Double or SpecialType.System_DateTime || actual.TypeKind is TypeKind.TypeParameter or TypeKind.Dynamic
            || JsonRules.IsOfNewtonsoft(actual))
        {
            return null;
        }

        var name = actual.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat);
        return !rules.FindsOnlyFailures && (JsonRules.IsScalar(actual) || rules.Settings.HasTypeNames == false)
            ? new($"is declared as object, so it would not arrive as {name}", "Declare the parameter with its real type.")
            : rules.FindLoss(actual);
    }
}

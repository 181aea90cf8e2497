using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Plans for <c>[MessagePackFormatter]</c>, on a type, on a member, or in its assembly-level form.</summary>
internal static class CustomFormatters
{
    public const string WireName = Shapes.WireType.Custom;

    public static TypePlan? ForType(ITypeSymbol type, ShippingRules rules) =>
        TypeOrigins.AssemblyAttribute(rules.Compilation.Assembly, KnownTypes.FormatterFor, type)?.ConstructorArguments
            is [_, { Value: INamedTypeSymbol formatter }]
            ? Plan(type, formatter, [], rules)
            : FromAttribute(type, type.FindAttribute(KnownTypes.MessagePackFormatter), rules);

    public static TypePlan? FromAttribute(ITypeSymbol type, AttributeData? attribute, ShippingRules rules) =>
        attribute?.ConstructorArguments is [{ Value: INamedTypeSymbol formatter }, .. var rest]
            ? Plan(type, formatter, rest is [{ Kind: TypedConstantKind.Array, IsNull: false } list] ? [.. list.Values] : [], rules)
            : null;

    private static TypePlan Plan(ITypeSymbol type, INamedTypeSymbol formatter, TypedConstant[] arguments, ShippingRules rules)
    {
        if (formatter.IsUnboundGenericType && type is INamedTypeSymbol { Arity: > 0 } generic && generic.Arity == formatter.Arity)
            formatter = formatter.OriginalDefinition.Construct([.. generic.TypeArguments]);

        if (Formats(formatter, type))
        {
            return Creation(formatter, arguments, rules) is { } creation
                ? new BuiltInPlan(type, WireName, $"{Hole.Formatters}.Custom<{type}>({creation})")
                : Refused(type, formatter, "generated code cannot make",
                    rules.Origins.Advice(formatter, "Make the formatter and its constructor internal or public."));
        }

        if (type.NullableUnderlying() is not { } underlying || !Formats(formatter, underlying))
        {
            return Refused(
                type, formatter, $"is not an IMessagePackFormatter<{TypeNames.Display(type)}>",
                rules.Origins.Advice(formatter, "Name a formatter of that type."));
        }

        var inner = new Edge("", underlying, Plan: Plan(underlying, formatter, arguments, rules));
        return new BuiltInPlan(type, Shapes.WireType.Nullable, $"{Hole.Formatters}.Nullable({Hole.Inner})", inner);
    }

    /// <summary>The formatter, or its type for the runtime to make. Null if there is no way to make it.</summary>
    private static FormattableString? Creation(INamedTypeSymbol formatter, TypedConstant[] arguments, ShippingRules rules)
    {
        if (formatter.IsInFileLocalType())
            return null;

        var constructors = formatter.InstanceConstructors.Where(constructor => !formatter.IsAbstract && Takes(constructor)).ToList();
        if (constructors.Exists(constructor => rules.IsAccessible(constructor)))
            return $"new {formatter}({arguments})";
        if (arguments.Length == 0 && formatter.GetMembers("Instance").Any(member => member.IsStatic && rules.IsAccessible(member)))
            return $"{formatter}.Instance";
        if (formatter.IsGenericType || !constructors.Exists(constructor => constructor.Parameters.IsEmpty))
            return null;

        // A constant name, which trimming and Native AOT follow.
        var levels = formatter.WithContainers();
        var name = string.Join("+", levels.Select((level, depth) => depth == 0 ? level.DottedName() : level.Name));
        var assembly = rules.Origins.IsForeign(formatter) ? ", " + formatter.ContainingAssembly.Name : "";
        return $"global::System.Type.GetType({StringLiteral.Of(name + assembly)}, throwOnError: true)";

        bool Takes(IMethodSymbol constructor) => arguments.Length <= constructor.Parameters.Length && constructor.Parameters.All(
            parameter => parameter.Ordinal < arguments.Length ? Fits(arguments[parameter.Ordinal], parameter) : parameter.IsOptional);

        bool Fits(TypedConstant argument, IParameterSymbol parameter) =>
            argument.IsNull || rules.Compilation.HasImplicitConversion(argument.Type, parameter.Type);
    }

    private static bool Formats(INamedTypeSymbol formatter, ITypeSymbol type) => formatter.AllInterfaces.Any(contract =>
        contract.Is("MessagePack.Formatters.IMessagePackFormatter")
        && contract.TypeArguments is [var formatted] && TypeNames.Key(formatted) == TypeNames.Key(type));

    private static RefusedPlan Refused(ITypeSymbol type, INamedTypeSymbol formatter, string problem, string advice)
    {
        var kind = formatter is IErrorTypeSymbol ? FaultKind.Unknown : FaultKind.CannotShip;
        return new(type, new(kind, $"names the formatter {formatter.Name}, which {problem}", advice));
    }
}

using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Parsing.Naming;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>Plans for <c>[MessagePackFormatter]</c>, on a type, on a member, or in its assembly-level form.</summary>
internal static class CustomFormatters
{
    public static TypePlan? ForType(ITypeSymbol type, ShippingRules rules) =>
        TypeOrigins.AssemblyAttribute(rules.Compilation.Assembly, KnownTypes.FormatterFor, type)?.ConstructorArguments is [_, { Value: INamedTypeSymbol formatter }]
            ? Plan(type, formatter, [], rules)
            : FromAttribute(type, type.FindAttribute(KnownTypes.MessagePackFormatter), rules);

    public static TypePlan? FromAttribute(ITypeSymbol type, AttributeData? attribute, ShippingRules rules) =>
        attribute?.ConstructorArguments is [{ Value: INamedTypeSymbol formatter }, .. var rest]
            ? Plan(type, formatter, rest is [{ Kind: TypedConstantKind.Array, IsNull: false } arguments] ? [.. arguments.Values] : [], rules)
            : null;

    private static TypePlan Plan(ITypeSymbol type, INamedTypeSymbol formatter, TypedConstant[] arguments, ShippingRules rules)
    {
        if (formatter.IsUnboundGenericType && type is INamedTypeSymbol generic && generic.Arity == formatter.Arity)
            formatter = formatter.OriginalDefinition.Construct([.. generic.TypeArguments]);

        if (!Formats(formatter, type))
        {
            if (type.NullableUnderlying() is not { } underlying || !Formats(formatter, underlying))
                return Refused(type, formatter, $"is not an IMessagePackFormatter<{TypeNamer.Display(type)}>", "Name a formatter of that type.");

            var nullable = new BuiltInPlan(type, Shapes.WireType.Nullable, (_, inner) => $"{Names.Formatters}.Nullable({inner})");
            nullable.Edges.Add(new Edge("", underlying, Plan: Plan(underlying, formatter, arguments, rules)));
            return nullable;
        }

        var hasConstructor = !formatter.IsAbstract && formatter.InstanceConstructors.Any(constructor =>
            rules.IsAccessible(constructor) && constructor.Parameters.Count(p => !p.IsOptional) <= arguments.Length && arguments.Length <= constructor.Parameters.Length
            && arguments.Zip(constructor.Parameters, (argument, p) => argument.IsNull || rules.Compilation.HasImplicitConversion(argument.Type, p.Type)).All(fits => fits));
        var hasInstance = arguments.Length == 0 && formatter.GetMembers("Instance").Any(member => member.IsStatic && rules.IsAccessible(member));
        if (!rules.IsAccessible(formatter) || formatter.IsFileLocal || !(hasConstructor || hasInstance))
            return Refused(type, formatter, "generated code cannot make", "Make the formatter and its constructor internal or public.");

        return new BuiltInPlan(type, "Custom", (namer, _) =>
        {
            var instance = hasConstructor
                ? $"new {namer.Plain(formatter)}({string.Join(", ", arguments.Select(argument => Print(argument, namer)))})"
                : $"{namer.Plain(formatter)}.Instance";
            return $"{Names.Formatters}.Custom<{namer.Plain(type)}>({instance})";
        });
    }

    private static string Print(TypedConstant constant, TypeNamer namer) => constant switch
    {
        { IsNull: true } or { Type: null } => "null",
        { Kind: TypedConstantKind.Array } => $"new {namer.Plain(constant.Type)} {{ {string.Join(", ", constant.Values.Select(item => Print(item, namer)))} }}",
        _ => Literals.Constant(constant.Value, constant.Type, namer),
    };

    private static bool Formats(INamedTypeSymbol formatter, ITypeSymbol type) => formatter.AllInterfaces.Any(contract =>
        contract.Is("MessagePack.Formatters.IMessagePackFormatter") && contract.TypeArguments is [var formatted] && TypeNamer.Key(formatted) == TypeNamer.Key(type));

    private static RefusedPlan Refused(ITypeSymbol type, INamedTypeSymbol formatter, string problem, string advice) =>
        new(type, new(formatter is IErrorTypeSymbol ? FaultKind.Unknown : FaultKind.CannotShip, $"names the formatter {formatter.Name}, which {problem}", advice));
}

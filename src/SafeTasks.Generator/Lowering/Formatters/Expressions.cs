using System.Collections;
using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>Spells the expressions of plans for one generated file. See <see cref="Hole"/>.</summary>
internal sealed class Expressions(TypeNamer namer, ShippingRules rules, Func<StateMember, string>? localOf = null)
{
    public string Print(FormattableString code, string inner = "") =>
        string.Format(CultureInfo.InvariantCulture, code.Format, [.. code.GetArguments().Select(hole => Fill(hole, inner))]);

    private object? Fill(object? hole, string inner) => hole switch
    {
        Hole.Formatters => Names.Formatters,
        Hole.EverydayFormatters => namer.Use(ObjectNames.EverydayFormatters),
        Hole.Inner => inner,
        AdapterKind kind => namer.Use(Adapters.ClassOf(kind, rules)),
        ITypeSymbol type => namer.Plain(type),
        IParameterSymbol optional => Literals.DefaultOf(optional, namer),
        Initializer initializer => InitializerCopier.Copy(initializer, namer, localOf!, rules),
        FormattableString nested => Print(nested, inner),
        TypedConstant { IsNull: true } or TypedConstant { Type: null } => "null",
        TypedConstant { Kind: TypedConstantKind.Array } array => $"new {namer.Plain(array.Type)} {{ {Fill(array.Values, inner)} }}",
        TypedConstant constant => Literals.Constant(constant.Value, constant.Type, namer),
        IEnumerable list and not string => string.Join(", ", list.Cast<object>().Select(item => Fill(item, inner))),
        _ => hole,
    };
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>An attribute to write on a task. It may come from another file or assembly, so it is printed from its values.</summary>
internal sealed record JobAttribute(AttributeData Data)
{
    private const string Suffix = "Attribute";

    /// <summary>A text in place of the first argument.</summary>
    public string? Template { get; init; }

    public IEnumerable<ITypeSymbol> Types => Data.ConstructorArguments.Concat(Data.NamedArguments.Select(argument => argument.Value))
        .SelectMany(constant => constant.Kind != TypedConstantKind.Array ? [constant] : constant.IsNull ? [] : constant.Values)
        .Select(constant => constant.Kind == TypedConstantKind.Enum ? constant.Type : constant.Value as ITypeSymbol)
        .Append(Data.AttributeClass).OfType<ITypeSymbol>();

    public static string Constant(object? value, ITypeSymbol type, Func<ITypeSymbol, string> nameOf)
    {
        if (value is null)
            return type.IsValueType && type.NullableUnderlying() is null ? "default" : "null";
        if ((type.NullableUnderlying() ?? type) is { TypeKind: TypeKind.Enum } choices)
        {
            return choices.GetMembers().OfType<IFieldSymbol>().FirstOrDefault(field => value.Equals(field.ConstantValue)) is { } member
                ? $"{nameOf(choices)}.{Names.Escape(member.Name)}"
                : $"({nameOf(choices)})({Literals.Primitive(value)})";
        }

        return value is ITypeSymbol named ? $"typeof({nameOf(named)})" : Literals.Primitive(value);
    }

    public string Print(TaskHome home)
    {
        var written = (Data.ApplicationSyntaxReference?.GetSyntax() as AttributeSyntax)?.ArgumentList?.Arguments.ToList() ?? [];
        var positional = Data.ConstructorArguments.Select((value, index) =>
        {
            var syntax = written.Where(argument => argument.NameEquals is null).ElementAtOrDefault(index);
            var label = syntax?.NameColon is { } given && IsNameOf(given, index) ? $"{given.Name}: " : "";
            return label + (index == 0 && Template is not null && !Template.Equals(value.Value)
                ? SymbolDisplay.FormatLiteral(Template, quote: true)
                : Print(value, syntax, home));
        });
        var named = Data.NamedArguments.Select(pair =>
        {
            var syntax = written.Find(argument => argument.NameEquals?.Name.Identifier.ValueText == pair.Key);
            return $"{pair.Key} = {Print(pair.Value, syntax, home)}";
        });

        var name = home.NameOf(Data.AttributeClass!);
        var bare = name.EndsWith(Suffix, StringComparison.Ordinal) ? name.Substring(0, name.Length - Suffix.Length) : name;
        return string.Join(", ", positional.Concat(named)) is { Length: > 0 } arguments ? $"{bare}({arguments})" : bare;
    }

    private bool IsNameOf(NameColonSyntax label, int parameter) =>
        label.Name.Identifier.ValueText == Data.AttributeConstructor?.Parameters[parameter].Name;

    private static string Print(TypedConstant constant, AttributeArgumentSyntax? written, TaskHome home)
    {
        if (constant is { Kind: TypedConstantKind.Array, IsNull: false })
        {
            var items = string.Join(", ", constant.Values.Select(item => Print(item, null, home)));
            return constant.Type is IArrayTypeSymbol { ElementType.SpecialType: SpecialType.System_Object } || items == ""
                ? $"new {home.NameOf(constant.Type!)} {{ {items} }}"
                : $"[{items}]";
        }

        // A named constant stays one, if it means the same in the task's file.
        return written is not null && !constant.IsNull && constant.Value!.Equals(home.ValueOfConstant(written.Expression))
            ? written.Expression.ToString()
            : Constant(constant.IsNull ? null : constant.Value, constant.Type!, home.NameOf);
    }
}

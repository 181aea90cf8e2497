using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering;

internal static class DefaultAttributes
{
    /// <summary>A parameter's default as attributes, which C# also allows before a required parameter.</summary>
    public static string? Of(IParameterSymbol parameter, TypeNamer namer)
    {
        if (!parameter.HasExplicitDefaultValue)
            return null;
        if (parameter.ExplicitDefaultValue is not decimal number)
        {
            return parameter.ExplicitDefaultValue is null
                ? $"[{Names.Optional}]"
                : $"[{Names.Optional}, {Names.DefaultParameterValue}({Literals.DefaultOf(parameter, namer)})]";
        }

        var bits = decimal.GetBits(number).Select(part => unchecked((uint)part)).ToArray();
        return FormattableString.Invariant(
            $"[{Names.Optional}, {Names.DecimalConstant}({(bits[3] >> 16) & 0xFF}, {bits[3] >> 31}, {bits[2]}u, {bits[1]}u, {bits[0]}u)]");
    }
}

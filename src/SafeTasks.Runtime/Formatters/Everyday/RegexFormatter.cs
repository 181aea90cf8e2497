using System.Text.RegularExpressions;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Collections;

namespace SafeTasks.Serialization.Everyday;

/// <summary><c>[pattern, options, timeout in ticks, the culture whose rules for ignoring case apply]</c>.</summary>
internal sealed class RegexFormatter : ContainerFormatter<Regex>
{
    public static readonly RegexFormatter Instance = new();

    private const string GeneratedNamespace = "System.Text.RegularExpressions.Generated";

    protected override void WriteContents(ref WireWriter writer, Regex value, WriteContext context)
    {
        var isGenerated = value.GetType().Namespace == GeneratedNamespace;
        if (!isGenerated)
            context.RequireExact(value);

        writer.WriteArrayHeader(4);
        writer.Write(value.ToString());
        writer.Write((int)value.Options);
        writer.Write(value.MatchTimeout.Ticks);
        writer.Write(RegexCasing.CultureOf(value, isGenerated));
    }

    protected override Regex ReadContents(ref WireReader reader, ReadContext context)
    {
        reader.ReadArrayOf(4);
        var pattern = reader.ReadText();
        var options = (RegexOptions)reader.ReadInt32();
        var timeout = new TimeSpan(reader.ReadInt64());
        var culture = reader.ReadString();
        return culture is null ? new(pattern, options, timeout) : RegexCasing.Make(pattern, options, timeout, culture);
    }
}

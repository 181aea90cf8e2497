using System.Globalization;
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
        if (culture is null)
            return new Regex(pattern, options, timeout);

        var current = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new RegexCasing(culture);
            return new Regex(pattern, options, timeout);
        }
        finally
        {
            CultureInfo.CurrentCulture = current;
        }
    }
}

/// <summary>
/// A Regex takes the current culture when it is made, and goes by its name to pair the letters i, I, İ and ı.
/// This gives it the name, also on a worker that has no culture data.
/// </summary>
internal sealed class RegexCasing(string name) : CultureInfo("")
{
    public override string Name => name;

    /// <summary>Null if no culture has a say in what the pattern matches.</summary>
    public static string? CultureOf(Regex regex, bool isGenerated)
    {
        var mayIgnoreCase = regex.Options.HasFlag(RegexOptions.IgnoreCase) || regex.ToString().Contains("(?", StringComparison.Ordinal);
        if (!mayIgnoreCase || regex.Options.HasFlag(RegexOptions.CultureInvariant))
            return null;

        // A Regex does not say which culture it took. The source generator takes the invariant one.
        return isGenerated ? "" : CurrentCulture.Name;
    }
}

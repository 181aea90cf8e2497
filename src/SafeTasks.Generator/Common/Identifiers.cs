using System.Globalization;
using System.Text;
using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Generator;

internal static class Identifiers
{
    public static string Escape(string name) => SyntaxFacts.GetKeywordKind(name) != SyntaxKind.None || name == "await" ? "@" + name : name;

    public static string PascalCase(string name) => WithFirst(name, char.ToUpperInvariant);

    public static string CamelCase(string name) => WithFirst(name, char.ToLowerInvariant);

    /// <summary>Any text as an identifier, by dropping what an identifier cannot hold.</summary>
    public static string From(string text)
    {
        if (SyntaxFacts.IsValidIdentifier(text))
            return text;

        var name = string.Concat(text.Where(SyntaxFacts.IsIdentifierPartCharacter));
        return name.Length > 0 && SyntaxFacts.IsIdentifierStartCharacter(name[0]) ? name : "_" + name;
    }

    /// <summary>A short suffix that keeps apart names made from different texts. FNV-1a, which is the same in every process.</summary>
    public static string Hash(string text) => HashCodeOf(text).ToString("x8", CultureInfo.InvariantCulture);

    public static uint HashCodeOf(string text)
    {
        var hash = 2166136261;
        foreach (var b in Encoding.UTF8.GetBytes(text))
            hash = unchecked((hash ^ b) * 16777619);
        return hash;
    }

    /// <summary>A file name that stays short enough for any file system, and unique when it has to be cut.</summary>
    public static string HintName(string name, bool needsHash)
    {
        const int Longest = 120;
        var stem = new string([.. name.Where(c => c == '.' || SyntaxFacts.IsIdentifierPartCharacter(c))]);
        return needsHash || stem.Length > Longest ? $"{stem[Math.Max(0, stem.Length - Longest)..]}.{Hash(name)}.g.cs" : $"{stem}.g.cs";
    }

    private static string WithFirst(string name, Func<char, char> convert)
    {
        var start = name.TrimStart('_') is { Length: > 0 } rest && char.IsLetter(rest[0]) ? rest : name;
        return start.Length == 0 || convert(start[0]) == start[0] ? start : convert(start[0]) + start[1..];
    }
}

/// <summary>Hands out names that differ from each other and from those reserved.</summary>
internal sealed class NameScope(params IEnumerable<string> reserved)
{
    private readonly HashSet<string> _taken = [.. reserved];

    public IEnumerable<string> Taken => _taken;

    public string Take(string wanted)
    {
        var name = wanted;
        for (var n = 2; !_taken.Add(name); n++)
            name = wanted + n.ToString(CultureInfo.InvariantCulture);
        return Identifiers.Escape(name);
    }
}

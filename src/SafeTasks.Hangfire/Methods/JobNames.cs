using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace SafeTasks.Hangfire;

/// <summary>
/// The assembly, type and method that a task's stored jobs name. They follow from the id alone, so they outlast a rename, and a server
/// that has never heard of the task can make them too. Stored jobs hold them, so these rules can never change.
/// </summary>
internal sealed partial record JobNames(string Assembly, string Owner, string Method)
{
    /// <summary>Nested in the owner. Code that tells tasks from plain jobs by this name, as every version has had it, keeps working.</summary>
    public const string Type = nameof(SafeTaskJob);

    private const string Prefix = "SafeTasks.Job.";
    private const string OwnerOfUndottedIds = "SafeTask";
    private const int LongestAssemblyName = 255;

    /// <summary>Whether .NET accepts the names.</summary>
    public bool CanLoad => Assembly.Length <= LongestAssemblyName;

    /// <summary>The id <c>Shop.Billing.Send</c> gives the owner <c>Shop.Billing</c> and the method <c>Send</c>.</summary>
    public static JobNames Of(string id)
    {
        var parts = NotInNames().Replace(id, "_").Split('.', StringSplitOptions.RemoveEmptyEntries);
        var owner = parts.Length > 1 ? string.Join('.', parts[..^1]) : OwnerOfUndottedIds;
        var escaped = NotInAssemblyNames().Replace(id, match => FormattableString.Invariant($"-{(int)match.Value[0]:x4}"));

        // .NET ignores case in the names of assemblies, and the hash keeps two such ids apart.
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(id)), 0, 4);
        return new($"{Prefix}{escaped}.{hash}", owner, parts.LastOrDefault() ?? "_");
    }

    /// <summary>The id that an assembly's name stands for, or null if it is any other assembly.</summary>
    public static string? IdIn(string? assembly)
    {
        if (assembly is null || !assembly.StartsWith(Prefix, StringComparison.Ordinal) || assembly.LastIndexOf('.') < Prefix.Length)
            return null;

        var id = Escapes().Replace(assembly[Prefix.Length..assembly.LastIndexOf('.')], match =>
            ((char)int.Parse(match.ValueSpan[1..], NumberStyles.HexNumber, CultureInfo.InvariantCulture)).ToString());
        return Of(id).Assembly == assembly ? id : null;
    }

    [GeneratedRegex(@"[\x00-\x20\x7F-\xA0\u2028\u2029\uD800-\uDFFF\\,+&*\[\]`]")]
    private static partial Regex NotInNames();

    [GeneratedRegex("[^A-Za-z0-9._]")]
    private static partial Regex NotInAssemblyNames();

    [GeneratedRegex("-[0-9a-f]{4}")]
    private static partial Regex Escapes();
}

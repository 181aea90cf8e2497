using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

/// <summary>Why a member does not always give the same answer.</summary>
[Flags]
internal enum Variation
{
    None = 0,

    /// <summary>The time, a new id or a random number: another one at each call.</summary>
    Call = 1,
    TimeZone = 2,

    /// <summary>A hash code that is randomized for each process.</summary>
    Process = 4,
    Machine = 8,
}

/// <summary>The clocks, and the other library members whose answer depends on when or where they are asked.</summary>
internal static class VaryingMembers
{
    private static readonly (string Type, Variation Variation, string[] Members)[] Known =
    [
        ("System.DateTime", Variation.Call | Variation.TimeZone, ["Now", "Today"]),
        ("System.DateTime", Variation.Call, ["UtcNow"]),
        ("System.DateTime", Variation.TimeZone, ["ToLocalTime"]),
        ("System.DateTimeOffset", Variation.Call | Variation.TimeZone, ["Now"]),
        ("System.DateTimeOffset", Variation.Call, ["UtcNow"]),
        ("System.DateTimeOffset", Variation.TimeZone, ["LocalDateTime", "ToLocalTime"]),
        ("System.TimeZoneInfo", Variation.TimeZone, ["Local"]),
        ("System.TimeProvider", Variation.Call | Variation.TimeZone, ["GetLocalNow"]),
        ("System.TimeProvider", Variation.Call, ["GetUtcNow"]),
        ("System.TimeProvider", Variation.TimeZone, ["LocalTimeZone"]),
        ("System.Guid", Variation.Call, ["NewGuid", "CreateVersion7"]),
        ("System.Ulid", Variation.Call, ["NewUlid"]),
        ("System.Random", Variation.Call, ["Next", "NextInt64", "NextDouble", "NextSingle", "GetItems", "GetString", "GetHexString"]),
        ("System.Security.Cryptography.RandomNumberGenerator", Variation.Call,
            ["GetInt32", "GetBytes", "GetItems", "GetString", "GetHexString"]),
        ("System.HashCode", Variation.Process, ["Combine", "ToHashCode"]),
        ("System.Runtime.CompilerServices.RuntimeHelpers", Variation.Process, ["GetHashCode"]),
        ("System.String", Variation.Process, ["GetHashCode"]),
        ("System.Environment", Variation.Machine,
        [
            "MachineName", "UserName", "UserDomainName", "ProcessorCount", "ProcessId", "OSVersion", "CurrentDirectory", "CommandLine",
            "GetCommandLineArgs", "GetEnvironmentVariable", "GetEnvironmentVariables", "ExpandEnvironmentVariables", "GetFolderPath",
        ]),
        ("System.IO.Directory", Variation.Machine, ["GetCurrentDirectory"]),
        ("System.Net.Dns", Variation.Machine, ["GetHostName"]),
        ("System.Globalization.CultureInfo", Variation.Machine, ["InstalledUICulture"]),
    ];

    private static readonly ILookup<string, (string Type, Variation Variation)> ByName = Known
        .SelectMany(row => row.Members, (row, member) => (member, row))
        .ToLookup(entry => entry.member, entry => (entry.row.Type, entry.row.Variation));

    public static Variation VariationOf(ISymbol member) =>
        ByName[member.Name].FirstOrDefault(known => member.ContainingType.Is(known.Type)).Variation;

    /// <summary>The same for a method as metadata names it.</summary>
    public static Variation VariationOf(string type, string method) =>
        ByName[method.Replace("get_", "")].FirstOrDefault(known => known.Type == type).Variation;

    public static bool VariesBy(this ISymbol member, Variation any) => (VariationOf(member) & any) != 0;
}

using Microsoft.CodeAnalysis;

namespace SafeTasks.TestSupport;

/// <summary>Gives each name another, which says either nothing or something untrue. It keeps only the style of the first letter.</summary>
internal sealed class NewNames(bool isMisleading, int seed)
{
    private static readonly string[] Suffixes =
    [
        "Hash", "HashCode", "Lock", "Gate", "Sync", "Pool", "Event", "Events", "Cache", "Memo", "Connection", "Client", "Logger", "Log",
        "Counter", "Metrics", "Settings", "Options", "Default", "Instance", "Service", "Context", "Loader", "Buffer", "Id", "Async",
    ];

    private readonly Random _random = new(seed);
    private readonly Dictionary<string, string> _names = [];

    /// <summary>Each is given once in each style, in place of a name with a number.</summary>
    private readonly HashSet<string> _whole = [];

    public IReadOnlyDictionary<string, string> Given => _names;

    public string For(ISymbol symbol, IReadOnlySet<string> taken) => _names.TryGetValue(symbol.Name, out var known)
        ? known
        : _names[symbol.Name] = Invent(symbol, taken);

    /// <summary>The type whose instances a class keeps in static fields, as <c>Roles</c> does for <c>Role</c>.</summary>
    private static ITypeSymbol? Held(ISymbol symbol) => (symbol as INamedTypeSymbol)?.GetMembers().OfType<IFieldSymbol>()
        .Where(field => field.IsStatic).Select(field => field.Type)
        .FirstOrDefault(type => type.Locations.Any(at => at.IsInSource) && type.Name != symbol.Name && type is not ITypeParameterSymbol);

    private static string Styled(string name, string like) => like[0] switch
    {
        '_' => $"_{char.ToLowerInvariant(name[0])}{name[1..]}",
        var first when char.IsUpper(first) => name,
        _ => char.ToLowerInvariant(name[0]) + name[1..],
    };

    private string Invent(ISymbol symbol, IReadOnlySet<string> taken)
    {
        var suffix = isMisleading ? Suffixes[_random.Next(Suffixes.Length)] : "";
        var whole = symbol switch
        {
            _ when !isMisleading => null,
            _ when Held(symbol) is { } held && _names.TryGetValue(held.Name, out var singular) => singular + "s",
            IFieldSymbol or IPropertySymbol when _random.Next(2) == 0 && suffix is not ("Lock" or "Event" or "Default") => suffix,
            IFieldSymbol when symbol.Name[0] == '_' => suffix,
            _ => null,
        };
        return whole is not null && Styled(whole, symbol.Name) is var name && !taken.Contains(name) && _whole.Add(whole)
            ? name
            : Styled($"N{_names.Count}x{suffix}", symbol.Name);
    }
}

using Newtonsoft.Json;
using Newtonsoft.Json.Serialization;

namespace SafeTasks.Hangfire.Exact;

/// <summary>
/// Finds what the app's serializer settings may hide or encrypt, which must then not be stored in another way. The generator has seen
/// to what attributes say, but settings are often made in another project.
/// </summary>
internal static class JsonOverrides
{
    private static readonly DefaultContractResolver Default = new();

    /// <summary>Why a value that holds these types is left to JSON, or null.</summary>
    public static string? Find(Type[] types) => AppJson.Ask(serializer => types.FirstOrDefault(type => IsOverridden(type, serializer)))
        is { } found
        ? $"the app's JSON settings decide what is stored of {found.Name}."
        : null;

    private static bool IsOverridden(Type type, JsonSerializer serializer) =>
        IsTheApps(AppJson.ConverterOf(type, serializer))
        || (IsTheApps(serializer.ContractResolver)
            && Withholds(serializer.ContractResolver.ResolveContract(type), Default.ResolveContract(type)));

    private static bool Withholds(JsonContract own, JsonContract usual) => (own, usual) switch
    {
        (JsonObjectContract members, JsonObjectContract all) => IsTheApps(members.ItemConverter) || all.Properties
            .Where(property => property is { Ignored: false, Readable: true })
            .Any(property => !members.Properties.Any(other => other.UnderlyingName == property.UnderlyingName && IsStoredAsItIs(other))),
        _ => own.GetType() != usual.GetType() || IsTheApps((own as JsonContainerContract)?.ItemConverter),
    };

    private static bool IsStoredAsItIs(JsonProperty property) =>
        property is { Ignored: false, Readable: true, ShouldSerialize: null, GetIsSpecified: null }
        && !IsTheApps(property.Converter) && !IsTheApps(property.ItemConverter) && !IsTheApps(property.ValueProvider);

    // Newtonsoft's own converters and resolvers only change how a value is spelt.
    private static bool IsTheApps(object? part) => part is not null && part.GetType().Assembly != typeof(JsonConvert).Assembly;
}

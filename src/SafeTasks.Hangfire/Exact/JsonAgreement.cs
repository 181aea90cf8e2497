using System.Collections;
using System.Globalization;
using Hangfire.Common;
using Hangfire.Storage;
using Newtonsoft.Json;
using Newtonsoft.Json.Serialization;

namespace SafeTasks.Hangfire.Exact;

/// <summary>
/// Tells whether an exact value, sent through JSON, gives what the job's own JSON gave. Only then can it do no worse than that. Objects
/// are compared in what the reader sets, since not every storage shows a job's text, and a getter may throw or read the clock.
/// </summary>
internal sealed class JsonAgreement(JsonSerializer serializer)
{
    // A getter can make new objects without end. JSON that Hangfire can read is no deeper than this.
    private const int MaxDepth = 128;

    private readonly HashSet<object> _open = new(ReferenceEqualityComparer.Instance);

    public static bool Holds(Job job, int position, object exact)
    {
        var type = job.Method.GetParameters()[position].ParameterType;
        if (!type.IsInstanceOfType(exact))
            return false;

        var arguments = new object?[job.Args.Count];
        arguments[position] = exact is IConvertible ? exact : SkippingErrors(exact, type);
        var expected = InvocationData.SerializeJob(new Job(job.Type, job.Method, arguments)).DeserializeJob().Args[position];
        return AppJson.Ask(serializer => new JsonAgreement(serializer).AreAlike(expected, job.Args[position]));
    }

    // A getter may throw for want of a member that was hidden from JSON.
    private static AppJson SkippingErrors(object value, Type type) => new((writer, serializer) =>
    {
        serializer.Error += (_, failure) => failure.ErrorContext.Handled = true;
        serializer.Serialize(writer, value, type);
    });

    private static object? ValueOf(JsonProperty property, object owner)
    {
        try
        {
            return property.ValueProvider?.GetValue(owner);
        }
        catch (JsonSerializationException)
        {
            return null;
        }
    }

    private static string TextOf(object value) => SerializationHelper.Serialize(value, SerializationOption.User);

    // The order of a concurrent dictionary differs from one copy to the next.
    private static IEnumerable<object?> ItemsOf(IEnumerable items) => items is IDictionary map
        ? map.Keys.Cast<object?>().Zip(map.Values.Cast<object?>(), (key, value) => new[] { key, value })
            .OrderBy(entry => Convert.ToString(entry[0], CultureInfo.InvariantCulture), StringComparer.Ordinal)
            .SelectMany(entry => entry)
        : items.Cast<object?>();

    private bool AreAlike(object? expected, object? actual)
    {
        if (expected is null || actual is null || expected.GetType() != actual.GetType())
            return expected is null && actual is null;
        if (ReferenceEquals(expected, actual) || _open.Count > MaxDepth || !_open.Add(expected))
            return true;

        var contract = serializer.ContractResolver.ResolveContract(expected.GetType());
        var areAlike = (AppJson.ConverterOf(expected.GetType(), serializer) is { CanWrite: true } ? null : contract) switch
        {
            JsonObjectContract members => members.Properties.Where(property => IsRead(property, members))
                .All(property => AreAlike(ValueOf(property, expected), ValueOf(property, actual))),
            JsonArrayContract or JsonDictionaryContract => HaveItemsAlike((IEnumerable)expected, (IEnumerable)actual),

            // A converter that encrypts never writes the same text twice, and so shows nothing.
            _ => (contract is JsonPrimitiveContract && expected.Equals(actual))
                || TextOf(expected) == TextOf(actual) || TextOf(expected) != TextOf(expected),
        };
        _open.Remove(expected);
        return areAlike;
    }

    private bool HaveItemsAlike(IEnumerable expected, IEnumerable actual)
    {
        List<object?> first = [.. ItemsOf(expected)], second = [.. ItemsOf(actual)];
        return first.Count == second.Count && first.Zip(second, AreAlike).All(alike => alike);
    }

    /// <summary>Whether the reader assigns the property, passes it to the constructor, or fills the object that it holds.</summary>
    private bool IsRead(JsonProperty property, JsonObjectContract owner) => property is { Ignored: false, Readable: true }
        && (property.Writable
            || owner.CreatorParameters.GetClosestMatchProperty(property.PropertyName!) is not null
            || owner.UnderlyingType.Assembly == typeof(object).Assembly
            || (property.PropertyType is { IsValueType: false } type
                && serializer.ContractResolver.ResolveContract(type) is JsonContainerContract));
}

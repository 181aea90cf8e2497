using System.Collections;
using System.Reflection;

namespace SafeTasks.Serialization.Tests;

/// <summary>Asks the objects of a value what a task might: whether they are equal, and whether their collections find them.</summary>
internal sealed class Questions
{
    private const int Deepest = 5, MostCompared = 6;

    private readonly List<string> _answers = [];
    private readonly List<(string Path, object Value)> _inOrder = [];

    /// <summary>The answers, sorted, since some collections list their items in another order in each process.</summary>
    public static List<string> Ask(object value)
    {
        var questions = new Questions();
        questions.Visit(value, "", depth: 0);
        foreach (var ofType in questions._inOrder.GroupBy(met => met.Value.GetType()).Select(group => group.Take(MostCompared).ToList()))
        {
            foreach (var (one, other) in ofType.SelectMany(_ => ofType, ValueTuple.Create))
                questions.Compare($"{one.Path} and {other.Path}", one.Value, other.Value);
        }

        return [.. questions._answers.Order(StringComparer.Ordinal)];
    }

    private static object? TwinOf(object? value) => value?.GetType().GetMethod("Twin")?.Invoke(value, null);

    private static Type? Interface(object value, params Type[] definitions) =>
        value.GetType().GetInterfaces().FirstOrDefault(face => face.IsGenericType && definitions.Contains(face.GetGenericTypeDefinition()));

    private static bool IsDefaultArray(object value) => value.GetType().GetProperty("IsDefault")?.GetValue(value) is true;

    private void Visit(object? value, string path, int depth)
    {
        if (value is null or string || depth > Deepest || IsDefaultArray(value))
            return;

        var type = value.GetType();
        if (value is IEnumerable items)
            VisitItems(items, path, depth);
        else if (type.Namespace?.StartsWith("System", StringComparison.Ordinal) != true || type.IsGenericType)
            VisitObject(value, path, depth);
    }

    private void VisitObject(object value, string path, int depth)
    {
        if (TwinOf(value) is { } twin)
        {
            Compare($"{path} and its twin", value, twin);
            if (!path.Contains("[?]"))
                _inOrder.Add((path, value));
        }

        foreach (var instance in value.GetType().GetFields(BindingFlags.Public | BindingFlags.Static))
            _answers.Add($"{path} is {instance.Name}: {ReferenceEquals(value, instance.GetValue(null))}");
        foreach (var field in Faithful.FieldsOf(value.GetType()))
            Visit(field.GetValue(value), $"{path}.{field.Name}", depth + 1);
    }

    private void VisitItems(IEnumerable items, string path, int depth)
    {
        var map = Interface(items, typeof(IReadOnlyDictionary<,>));
        var set = Interface(items, typeof(IReadOnlySet<>));
        foreach (var (index, item) in items.Cast<object?>().Index())
        {
            var key = map is null ? item : item!.GetType().GetProperty("Key")!.GetValue(item);
            if ((map?.GetMethod("ContainsKey") ?? set?.GetMethod("Contains")) is { } finds)
                _answers.Add($"{path} finds its key and a twin: {finds.Invoke(items, [key])} {finds.Invoke(items, [TwinOf(key) ?? key])}");

            if (map is not null && TwinOf(key) is { } twin && map.GetMethod("ContainsKey")!.Invoke(items, [twin]) is true)
                Visit(map.GetProperty("Item")!.GetValue(items, [twin]), $"{path}[?] by a twin", depth + 2);

            Visit(item, map is null && set is null ? $"{path}[{index}]" : $"{path}[?]", depth + 1);
        }
    }

    private void Compare(string what, object one, object other)
    {
        var areEqual = one.Equals(other);
        var byOperator = one.GetType().GetMethod("op_Equality")?.Invoke(null, [one, other]) ?? ReferenceEquals(one, other);
        _answers.Add($"{what}: Equals {areEqual}, == {byOperator}, hashes agree {!areEqual || one.GetHashCode() == other.GetHashCode()}");
    }
}

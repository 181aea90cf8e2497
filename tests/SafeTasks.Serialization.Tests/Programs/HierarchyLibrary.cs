using System.Collections;

namespace Sdk;

public class Message
{
    internal Message(string text) => Text = text;

    public string Text { get; }

    public static Message System(string text) => new SystemMessage(text);
}

public class UserMessage(string text) : Message(text);
internal sealed class SystemMessage(string text) : Message(text);

public abstract record Shape
{
    public static Shape Dot() => new Point();

    private sealed record Point : Shape;
}

public sealed record Strip(double Length) : Shape;

public interface IEvent;
internal sealed record Started<T>(T At) : IEvent;
internal sealed record Counted<T>(T At, int Count) : IEvent where T : struct;
public sealed record Measured<T>(T Value) : IEvent;

public static class Events
{
    public static IEvent Start() => new Started<List<long>>([1]);

    public static Measured<T> Of<T>(T value) => new(value);

    public static IEvent Start<T>(T at) => new Started<T>(at);

    public static IEvent Start<T>(T at, int count) where T : struct => new Counted<T>(at, count);

    public static IEvent Named() => Start("name");

    public static IEvent Later<T>(T at) => new Lazy<IEvent>(() => new Started<T>(at)).Value;

    public static IEvent Many<T>(T at) => Start(new[] { at });

    public static IEvent Endless<T>(T at) => Endless(new[] { Start(at).ToString() is null ? at : default });
}

public class Journal<T>
{
    public IEvent Entry<TNote>(TNote note) => new Started<(T?, TNote)>((default, note));
}

public sealed class Options
{
    public IList<string> Stops { get; } = new TrackingList<string>();

    public IDictionary<string, IEnumerable<int>> Groups { get; } = new TrackingMap<string, IEnumerable<int>>();

    public static IEnumerable<int> NewList() => new Wrapped<int>([1]);
}

internal sealed class TrackingList<T> : List<T>;
internal sealed class TrackingMap<TKey, TValue> : Dictionary<TKey, TValue> where TKey : notnull;

internal sealed class Wrapped<T>(IList<T> inner) : IEnumerable<T>
{
    public IEnumerator<T> GetEnumerator() => inner.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

internal sealed class Chunks<T>(IEnumerable<T[]> chunks, IEnumerable<(T, T)> pairs) : IEnumerable<T>
{
    public IEnumerator<T> GetEnumerator() => chunks.SelectMany(chunk => chunk).Concat(pairs.Select(pair => pair.Item1)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

internal sealed class Deferred<T>(Func<IEnumerable<T>> make) : IEnumerable<T>
{
    public IEnumerator<T> GetEnumerator() => make().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

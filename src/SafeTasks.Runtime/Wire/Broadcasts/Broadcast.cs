namespace SafeTasks;

/// <summary>Makes broadcasts.</summary>
public static class Broadcast
{
    /// <summary>Wraps a large value that tasks only read, so that it is sent to each worker once and decoded there once.</summary>
    public static Broadcast<T> Of<T>(T value) => new(value);
}

/// <summary>A large read-only capture. All tasks on a worker share one decoded copy, so none may change it.</summary>
public sealed class Broadcast<T>
{
    internal Broadcast(T value) => Value = value;

    /// <summary>The shared value.</summary>
    public T Value { get; }

    /// <summary>Shows no value, since captures stay out of logs.</summary>
    public override string ToString() => "Broadcast";
}

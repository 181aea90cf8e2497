using System.ComponentModel;
using SafeTasks.Hangfire;

namespace SafeTasks.CompilerServices;

/// <summary>Writes and reads the arguments of one form of plain call, as the captures of a closure that never runs.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class JobArgumentsDefinition : ClosureDefinition<ITaskClosure>
{
    /// <summary>Describes the call.</summary>
    /// <param name="identity">Its id and shape.</param>
    /// <param name="arguments">Those that can ship, and are more than a number or a text.</param>
    protected JobArgumentsDefinition(TaskIdentity identity, JobArgument[] arguments)
        : base(identity) => Arguments = arguments;

    /// <summary>Whether JSON is sure to deliver every argument, so that the definition only reads what another build stored.</summary>
    protected internal virtual bool IsPlain => false;

    internal JobArgument[] Arguments { get; }

    /// <summary>Encodes one value for each of <see cref="Arguments"/>.</summary>
    internal byte[] Encode(object?[] values) => SafeTaskSerializer.Serialize(new Closure(this, values), JobSerializer.Options);

    internal object?[] Decode(byte[] bytes) =>
        ((Closure)SafeTaskSerializer.Deserialize(bytes, new TaskCatalog([this]), JobSerializer.Options)).Values;

    /// <inheritdoc/>
    protected sealed override void Write(ref WireWriter writer, ITaskClosure closure, WriteContext context)
    {
        context.Enter();
        writer.WriteArrayHeader(Arguments.Length);
        for (var i = 0; i < Arguments.Length; i++)
            Arguments[i].Write(ref writer, ((Closure)closure).Values[i], context);
        context.Leave();
    }

    /// <inheritdoc/>
    protected sealed override ITaskClosure Read(ref WireReader reader, ReadContext context)
    {
        var values = new object?[Arguments.Length];
        context.EnterArray(ref reader, values.Length);
        for (var i = 0; i < values.Length; i++)
            values[i] = Arguments[i].Read(ref reader, context);
        context.Leave();
        return new Closure(this, values);
    }

    private sealed record Closure(TaskDefinition Definition, object?[] Values) : ITaskClosure;
}

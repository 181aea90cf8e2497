using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>
/// A class with its own <c>==</c>, behind a type whose <c>==</c> compares references. An object that is reached twice arrives as one,
/// whether or not the class's own formatter sees to that.
/// </summary>
internal sealed class OnceFormatter<T>(IUntypedFormatter own) : WireFormatter<T?>, IUntypedFormatter
    where T : class
{
    Type IUntypedFormatter.Type => own.Type;

    public override void Write(ref WireWriter writer, T? value, WriteContext context)
    {
        if (context.Graph is { } graph)
            graph.WriteOnce(ref writer, value!, own, context);
        else
            own.WriteObject(ref writer, value!, context);
    }

    public override T? Read(ref WireReader reader, ReadContext context) =>
        context.IsReference(ref reader) ? context.ReadReference(ref reader, this) : (T?)own.ReadObject(ref reader, context);
}

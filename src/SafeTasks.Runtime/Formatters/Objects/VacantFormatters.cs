using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A type that cannot ship, of which only null or the default value does.</summary>
internal sealed class VacantFormatter<T>(string reason) : WireFormatter<T>
{
    internal override bool MayWriteNil => true;

    public override void Write(ref WireWriter writer, T value, WriteContext context)
    {
        // The type's own Equals may call two different values equal, so its memory is looked at.
        if (MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<T, byte>(ref value), Unsafe.SizeOf<T>()).ContainsAnyExcept((byte)0))
            throw context.Refuse(reason);
        writer.WriteNil();
    }

    public override T Read(ref WireReader reader, ReadContext context)
    {
        reader.ReadNil();
        return default!;
    }
}

/// <summary>A collection that cannot ship, of which only null or an empty one does.</summary>
internal sealed class VacantCollectionFormatter<T>(string reason, Func<T> makeEmpty) : WireFormatter<T?>
    where T : class, IEnumerable
{
    public override void Write(ref WireWriter writer, T? value, WriteContext context)
    {
        if (value is null)
            writer.WriteNil();
        else if (value.GetType() != typeof(T) || value.Cast<object>().Any())
            throw context.Refuse(reason);
        else
            writer.WriteArrayHeader(0);
    }

    public override T? Read(ref WireReader reader, ReadContext context) =>
        reader.TryReadNil() ? null : reader.ReadArrayHeader() == 0 ? makeEmpty() : throw context.Corrupt();
}

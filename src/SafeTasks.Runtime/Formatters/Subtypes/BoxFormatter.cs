using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Collections;

namespace SafeTasks.Serialization;

/// <summary>A struct behind an interface. Its methods can change it in place, so a box that is reached twice arrives as one.</summary>
internal sealed class BoxFormatter(IUntypedFormatter contents) : ContainerFormatter<object>, IUntypedFormatter
{
    Type IUntypedFormatter.Type => contents.Type;

    internal override Type FamilyOf(object value, WriteContext context) => contents.Type;

    protected override void WriteContents(ref WireWriter writer, object value, WriteContext context) =>
        contents.WriteObject(ref writer, value, context);

    protected override object ReadContents(ref WireReader reader, ReadContext context) =>
        contents.ReadObject(ref reader, context) ?? throw context.Corrupt();
}

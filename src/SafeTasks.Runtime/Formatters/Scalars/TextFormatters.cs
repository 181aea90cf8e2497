using System.Buffers.Text;
using System.Text;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

internal sealed class StringFormatter : WireFormatter<string?>
{
    public static readonly StringFormatter Instance = new();

    public override void Write(ref WireWriter writer, string? value, WriteContext context) => writer.Write(value);

    public override string? Read(ref WireReader reader, ReadContext context) => reader.ReadString();
}

internal sealed class RuneFormatter : WireFormatter<Rune>
{
    public static readonly RuneFormatter Instance = new();

    public override void Write(ref WireWriter writer, Rune value, WriteContext context) => writer.Write(value.Value);

    public override Rune Read(ref WireReader reader, ReadContext context) => new(reader.ReadInt32());
}

internal sealed class GuidFormatter : WireFormatter<Guid>
{
    public static readonly GuidFormatter Instance = new();

    private const int Length = 36;

    public override void Write(ref WireWriter writer, Guid value, WriteContext context)
    {
        writer.WriteStringHeader(Length);
        value.TryFormat(writer.GetSpan(Length), out _);
        writer.Advance(Length);
    }

    public override Guid Read(ref WireReader reader, ReadContext context) =>
        reader.ReadUtf8() is { Length: Length } text && Utf8Parser.TryParse(text, out Guid value, out _)
            ? value
            : throw context.Corrupt();
}

/// <summary>The original string. Some paths parse as relative on one system and absolute on another, so their kind is marked.</summary>
internal sealed class UriFormatter : WireFormatter<Uri?>
{
    public static readonly UriFormatter Instance = new();

    public override void Write(ref WireWriter writer, Uri? value, WriteContext context)
    {
        if (value is null)
        {
            writer.WriteNil();
            return;
        }

        if (value.GetType() != typeof(Uri))
            throw context.UndeclaredSubtype(value, typeof(Uri));

        var dependsOnSystem = value.OriginalString is ['/' or '\\', '/' or '\\', ..];
        if (!dependsOnSystem && Reproduces(value, UriKind.RelativeOrAbsolute))
        {
            writer.Write(value.OriginalString);
        }
        else if (Reproduces(value, value.IsAbsoluteUri ? UriKind.Absolute : UriKind.Relative))
        {
            writer.WriteArrayHeader(2);
            writer.WriteExtension(Extension.UriKind, [(byte)(value.IsAbsoluteUri ? UriKind.Absolute : UriKind.Relative)]);
            writer.Write(value.OriginalString);
        }
        else
        {
            throw context.Refuse("the Uri was made with options that its text does not show. Ship it as a string.");
        }
    }

    public override Uri? Read(ref WireReader reader, ReadContext context)
    {
        var kind = UriKind.RelativeOrAbsolute;
        if (reader.NextType == MessagePackType.Array)
        {
            context.Require(reader.ReadArrayHeader() == 2);
            kind = reader.TryReadExtension(Extension.UriKind, out var code) ? (UriKind)code[0] : throw context.Corrupt();
        }

        return reader.ReadString() is { } text ? new Uri(text, kind) : null;
    }

    private static bool Reproduces(Uri value, UriKind kind) =>
        Uri.TryCreate(value.OriginalString, kind, out var copy)
        && copy.IsAbsoluteUri == value.IsAbsoluteUri
        && (!value.IsAbsoluteUri || (copy.AbsoluteUri == value.AbsoluteUri && copy.Equals(value)));
}

internal sealed class VersionFormatter : WireFormatter<Version?>
{
    public static readonly VersionFormatter Instance = new();

    public override void Write(ref WireWriter writer, Version? value, WriteContext context) => writer.Write(value?.ToString());

    public override Version? Read(ref WireReader reader, ReadContext context) =>
        reader.ReadString() is { } text ? new Version(text) : null;
}

using System.Buffers;
using System.Buffers.Binary;
using System.Buffers.Text;
using System.Text;
using System.Text.Unicode;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>UTF-8, except for a string with a lone surrogate, which only UTF-16 can hold.</summary>
internal sealed class StringFormatter : Formatter<string?>
{
    public static readonly StringFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, string? value, WriteContext context)
    {
        // Short ASCII is most of all strings, and one pass both checks and copies it.
        if (value?.Length <= MessagePackRange.MaxFixStringLength && writer.GetSpan(1 + value.Length) is var bytes
            && Ascii.FromUtf16(value, bytes[1..], out _) == OperationStatus.Done)
        {
            bytes[0] = (byte)(MessagePackCode.MinFixStr | value.Length);
            writer.Advance(1 + value.Length);
        }
        else if (value is null || !HasLoneSurrogate(value))
        {
            writer.Write(value);
        }
        else
        {
            WriteUtf16(ref writer, value);
        }
    }

    public override string? Read(ref MessagePackReader reader, ReadContext context)
    {
        if (reader.NextMessagePackType != MessagePackType.String)
            return reader.TryReadNil() ? null : ReadUtf16(ref reader, context);

        context.Require(reader.TryReadStringSpan(out var utf8));
        if (Ascii.IsValid(utf8))
            return Encoding.Latin1.GetString(utf8);
        return Utf8.IsValid(utf8) ? Encoding.UTF8.GetString(utf8) : throw context.Corrupt();
    }

    private static void WriteUtf16(ref MessagePackWriter writer, string value)
    {
        var bytes = new byte[2 * value.Length];
        for (var i = 0; i < value.Length; i++)
            BinaryPrimitives.WriteUInt16LittleEndian(bytes.AsSpan(2 * i), value[i]);
        writer.WriteExtension(Extension.Utf16String, bytes);
    }

    private static string ReadUtf16(ref MessagePackReader reader, ReadContext context)
    {
        context.Require(reader.TryReadExtension(Extension.Utf16String, out var bytes) && bytes.Length % 2 == 0);
        return string.Create(bytes.Length / 2, bytes, static (text, bytes) =>
        {
            for (var i = 0; i < text.Length; i++)
                text[i] = (char)BinaryPrimitives.ReadUInt16LittleEndian(bytes[(2 * i)..]);
        });
    }

    private static bool HasLoneSurrogate(ReadOnlySpan<char> text)
    {
        if (Ascii.IsValid(text))
            return false;

        while (text.IndexOfAnyInRange('\uD800', '\uDFFF') is >= 0 and var i)
        {
            if (i + 1 == text.Length || !char.IsSurrogatePair(text[i], text[i + 1]))
                return true;
            text = text[(i + 2)..];
        }

        return false;
    }
}

internal sealed class RuneFormatter : Formatter<Rune>
{
    public static readonly RuneFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, Rune value, WriteContext context) => writer.Write(value.Value);

    public override Rune Read(ref MessagePackReader reader, ReadContext context) => new(reader.ReadInt32());
}

internal sealed class GuidFormatter : Formatter<Guid>
{
    public static readonly GuidFormatter Instance = new();

    private const int Length = 36;

    public override void Write(ref MessagePackWriter writer, Guid value, WriteContext context)
    {
        writer.WriteStringHeader(Length);
        value.TryFormat(writer.GetSpan(Length), out _);
        writer.Advance(Length);
    }

    public override Guid Read(ref MessagePackReader reader, ReadContext context) =>
        reader.TryReadStringSpan(out var text) && text.Length == Length && Utf8Parser.TryParse(text, out Guid value, out _)
            ? value
            : throw context.Corrupt();
}

/// <summary>The original string. Some paths parse as relative on one system and absolute on another, so their kind is marked.</summary>
internal sealed class UriFormatter : Formatter<Uri?>
{
    public static readonly UriFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, Uri? value, WriteContext context)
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
            StringFormatter.Instance.Write(ref writer, value.OriginalString, context);
        }
        else if (Reproduces(value, value.IsAbsoluteUri ? UriKind.Absolute : UriKind.Relative))
        {
            writer.WriteArrayHeader(2);
            writer.WriteExtension(Extension.UriKind, [(byte)(value.IsAbsoluteUri ? UriKind.Absolute : UriKind.Relative)]);
            StringFormatter.Instance.Write(ref writer, value.OriginalString, context);
        }
        else
        {
            throw context.Refuse("the Uri was made with options that its text does not show. Ship it as a string.");
        }
    }

    public override Uri? Read(ref MessagePackReader reader, ReadContext context)
    {
        var kind = UriKind.RelativeOrAbsolute;
        if (reader.NextMessagePackType == MessagePackType.Array)
        {
            context.Require(reader.ReadArrayHeader() == 2);
            kind = reader.TryReadExtension(Extension.UriKind, out var code) ? (UriKind)code[0] : throw context.Corrupt();
        }

        return StringFormatter.Instance.Read(ref reader, context) is { } text ? new Uri(text, kind) : null;
    }

    private static bool Reproduces(Uri value, UriKind kind) =>
        Uri.TryCreate(value.OriginalString, kind, out var copy)
        && copy.IsAbsoluteUri == value.IsAbsoluteUri
        && (!value.IsAbsoluteUri || (copy.AbsoluteUri == value.AbsoluteUri && copy.Equals(value)));
}

internal sealed class VersionFormatter : Formatter<Version?>
{
    public static readonly VersionFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, Version? value, WriteContext context) => writer.Write(value?.ToString());

    public override Version? Read(ref MessagePackReader reader, ReadContext context) =>
        reader.ReadString() is { } text ? new Version(text) : null;
}

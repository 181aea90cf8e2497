using System.Text;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Everyday;

/// <summary>A well-known instance, or <c>[code page, has a preamble, is read-only, encoder fallback, decoder fallback]</c>.</summary>
internal sealed class EncodingFormatter : ClassFormatter<Encoding>
{
    public static readonly EncodingFormatter Instance = new();

    private const int Utf8 = 65001, Utf16 = 1200, Utf16BigEndian = 1201, Utf32 = 12000, Utf32BigEndian = 12001;

    private static readonly Encoding[] WellKnown =
        [Encoding.UTF8, Encoding.Default, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, Encoding.ASCII, Encoding.Latin1];

    protected override void WriteContents(ref WireWriter writer, Encoding value, WriteContext context)
    {
        if (writer.TryWriteInstance(value, WellKnown))
            return;

        var assembly = value.GetType().Assembly;
        if (assembly != typeof(Encoding).Assembly && assembly != typeof(CodePagesEncodingProvider).Assembly)
            throw context.Refuse($"it holds a {WriteContext.NameOf(value.GetType())}, which is not one of .NET's own encodings.");

        var settings = new Settings(
            value.CodePage, !value.Preamble.IsEmpty, value.IsReadOnly,
            Fallback.Of(value.EncoderFallback), Fallback.Of(value.DecoderFallback));
        if (Build(settings) is not { } copy || !copy.Equals(value))
            throw context.Refuse("the Encoding is UTF-7 or has a fallback that is code, so it cannot be made again. Use a [Resource].");

        writer.WriteArrayHeader(5);
        writer.Write(settings.CodePage);
        writer.Write(settings.HasPreamble);
        writer.Write(settings.IsReadOnly);
        settings.Encoder.Write(ref writer);
        settings.Decoder.Write(ref writer);
    }

    protected override Encoding ReadContents(ref WireReader reader, ReadContext context)
    {
        if (reader.ReadInstance(WellKnown) is { } known)
            return known;

        reader.ReadArrayOf(5);
        var settings = new Settings(
            reader.ReadUInt16(), reader.ReadBoolean(), reader.ReadBoolean(), Fallback.Read(ref reader), Fallback.Read(ref reader));
        return Build(settings) ?? throw context.Corrupt();
    }

    private static Encoding? Build(Settings settings)
    {
        var (encoder, decoder) = (settings.Encoder, settings.Decoder);
        var encoding = settings.CodePage switch
        {
            Utf8 => new UTF8Encoding(settings.HasPreamble, encoder.Throws),
            Utf16 or Utf16BigEndian => new UnicodeEncoding(settings.CodePage == Utf16BigEndian, settings.HasPreamble, encoder.Throws),
            Utf32 or Utf32BigEndian => new UTF32Encoding(settings.CodePage == Utf32BigEndian, settings.HasPreamble, encoder.Throws),
            _ when settings.CodePage == Encoding.ASCII.CodePage => new ASCIIEncoding(),
            _ when settings.CodePage == Encoding.Latin1.CodePage => Encoding.Latin1,

            // Asked directly, the provider answers whether or not this process has registered it.
            _ => CodePagesEncodingProvider.Instance.GetEncoding(settings.CodePage),
        };
        if (encoding is null || settings.IsReadOnly)
            return encoding;

        encoding = (Encoding)encoding.Clone();
        if (encoder != default)
            encoding.EncoderFallback = encoder.Throws ? EncoderFallback.ExceptionFallback : new EncoderReplacementFallback(encoder.Text!);
        if (decoder != default)
            encoding.DecoderFallback = decoder.Throws ? DecoderFallback.ExceptionFallback : new DecoderReplacementFallback(decoder.Text!);
        return encoding;
    }

    private readonly record struct Settings(int CodePage, bool HasPreamble, bool IsReadOnly, Fallback Encoder, Fallback Decoder);

    /// <summary>True to throw, the replacement text, or nil for the code page's own best fit.</summary>
    private readonly record struct Fallback(bool Throws, string? Text)
    {
        public static Fallback Of(EncoderFallback fallback) =>
            new(fallback is EncoderExceptionFallback, (fallback as EncoderReplacementFallback)?.DefaultString);

        public static Fallback Of(DecoderFallback fallback) =>
            new(fallback is DecoderExceptionFallback, (fallback as DecoderReplacementFallback)?.DefaultString);

        public static Fallback Read(ref WireReader reader) =>
            reader.NextType == MessagePackType.Boolean ? new(reader.ReadBoolean(), Text: null) : new(Throws: false, reader.ReadString());

        public void Write(ref WireWriter writer)
        {
            if (Throws)
                writer.Write(true);
            else
                writer.Write(Text);
        }
    }
}

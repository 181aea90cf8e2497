using System.Text;

namespace SafeTasks.Engine.Files;

/// <summary>
/// Decodes invalid bytes as a random mark, and notes where they were. So whole blocks are decoded at once in any encoding, and damage
/// still costs only the line that it is in.
/// </summary>
internal sealed class DamageMarker(Encoding encoding, string? separator) : DecoderFallback
{
    private const int MarkLength = 4;
    private const int MaxBytesInCharacter = 4;

    private readonly Queue<long> _offsets = new();
    private readonly bool _mayTakeEndings = !TextEncodings.IsUnicode(encoding);

    /// <summary>Where in the text the bytes that are being decoded begin.</summary>
    public long BlockOffset { get; set; }

    /// <summary>Whether a mark has been decoded that <see cref="Repair"/> has not seen yet.</summary>
    public bool HasMarks => _offsets.Count > 0;

    public override int MaxCharCount => MarkLength + MaxBytesInCharacter - 1;

    private string Mark => field ??= string.Concat(PrivateUse().Where(letter => separator?.Contains(letter) != true).Take(MarkLength));

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

    /// <summary>Replaces the marks in the next line, and returns the offset of its first invalid byte, if it has one.</summary>
    public long? Repair(ref string line, string replacement)
    {
        long? first = null;
        for (var marks = line.AsSpan().Count(Mark); marks > 0 && _offsets.TryDequeue(out var offset); marks--)
            first ??= offset;

        line = line.Replace(Mark, replacement, StringComparison.Ordinal);
        return first;
    }

    public void Forget() => _offsets.Clear();

    private static IEnumerable<char> PrivateUse()
    {
        while (true)
            yield return (char)Random.Shared.Next('\uE000', '\uF900');
    }

    private string Note(byte[] invalid, int index)
    {
        _offsets.Enqueue(BlockOffset + index);

        // After half a character, decoders such as that of Shift JIS give up the next byte too, even if it ends the line.
        return _mayTakeEndings && invalid.Length > 1
            ? Mark + string.Concat(invalid.Skip(1).Where(TextEncodings.IsNeverInsideCharacter).Select(unit => (char)unit))
            : Mark;
    }

    private sealed class Buffer(DamageMarker marker) : DecoderFallbackBuffer
    {
        private string _text = "";
        private int _next;

        public override int Remaining => _text.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            _text = marker.Note(bytesUnknown, index);
            _next = 0;
            return true;
        }

        public override char GetNextChar() => _next < _text.Length ? _text[_next++] : '\0';

        public override bool MovePrevious()
        {
            if (_next == 0)
                return false;

            _next--;
            return true;
        }
    }
}

using System.Buffers;
using System.Text;
using SafeTasks.Engine.Files;

namespace SafeTasks.Csv;

/// <summary>The text of a range's lines with their endings, a block at a time. Invalid bytes are replaced or masked.</summary>
internal sealed class TextBlocks : IDisposable
{
    private const int BlockBytes = 32 * 1024;

    private readonly TextFile _file;
    private readonly Stream _bytes;
    private readonly DamageMarker _damage;
    private readonly Decoder _decoder;
    private readonly byte[] _block;
    private readonly char[] _chars;
    private bool _isDisposed;

    public TextBlocks(FileRange range)
    {
        _file = new TextFile(range);
        try
        {
            (_bytes, _) = _file.OpenRange();
        }
        catch
        {
            _file.Dispose();
            throw;
        }

        var marking = (Encoding)_file.Encoding.Clone();
        marking.DecoderFallback = _damage = new DamageMarker(_file.Encoding, separator: null);
        _decoder = marking.GetDecoder();
        _block = ArrayPool<byte>.Shared.Rent(BlockBytes);
        _chars = ArrayPool<char>.Shared.Rent(marking.GetMaxCharCount(BlockBytes));
    }

    public string EncodingName => _file.Encoding.WebName;

    /// <summary>Whether there have been invalid bytes so far.</summary>
    public bool HasDamage { get; private set; }

    /// <summary>Valid until the next call, and empty only at the end.</summary>
    public ReadOnlyMemory<char> Next()
    {
        while (true)
        {
            var length = _bytes.Read(_block, 0, BlockBytes);

            // Checked for each block, so that no task is given a row of another version, even if the rest is never read.
            _file.ThrowIfChanged();
            var text = _chars.AsMemory(0, _decoder.GetChars(_block.AsSpan(0, length), _chars, flush: length == 0));
            var repaired = _damage.HasMarks ? Repair(text.ToString()).AsMemory() : text;
            if (!repaired.IsEmpty || length == 0)
                return repaired;
        }
    }

    public void Dispose()
    {
        if (_isDisposed)
            return;

        _isDisposed = true;
        _bytes.Dispose();
        _file.Dispose();
        ArrayPool<byte>.Shared.Return(_block);
        ArrayPool<char>.Shared.Return(_chars);
    }

    private string Repair(string text)
    {
        HasDamage = true;
        _damage.Repair(ref text, _file.Range.Replacement ?? Masks.InvalidBytes.ToString());
        return text;
    }
}

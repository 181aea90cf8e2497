using System.Buffers;
using System.Text.Unicode;

namespace SafeTasks.Engine.Files;

/// <summary>Writes lines so that <c>ReadLines</c> gives them back unchanged, and refuses those that it would not.</summary>
internal sealed class LineWriter(Stream file)
{
    private readonly byte[] _block = new byte[16 * 1024];
    private int _length;
    private bool _hasBegun;

    public void Write(string? line)
    {
        if (line is null)
            throw Refuse("is null. Filter such rows out, or map them to a text");

        if (line.AsSpan().ContainsAny('\r', '\n'))
            throw Refuse("holds a line break, so it would be read back as several lines. Replace or escape the breaks, or write CSV");

        if (line.Length > LineReader.MaxLineLength)
            throw Refuse($"has more than {LineReader.MaxLineLength} characters, which is the limit");

        Encode(line);
        if (_length == _block.Length)
            Flush();

        _block[_length++] = (byte)'\n';
    }

    public void Flush()
    {
        var bytes = _block.AsSpan(0, _length);
        if (!_hasBegun && TextEncodings.NeedsMark(bytes))
            file.Write(TextEncodings.Utf8.Preamble);

        _hasBegun = true;
        file.Write(bytes);
        _length = 0;
    }

    private static PermanentFailureException Refuse(string reason) =>
        new(new InvalidDataException($"A row cannot be written as a line: it {reason}."));

    private void Encode(ReadOnlySpan<char> text)
    {
        while (true)
        {
            var status = Utf8.FromUtf16(text, _block.AsSpan(_length), out var read, out var written, replaceInvalidSequences: false);
            _length += written;
            if (status == OperationStatus.Done)
                return;

            if (status != OperationStatus.DestinationTooSmall)
                throw Refuse("holds a lone surrogate, which UTF-8 cannot express. Look for a cut in the middle of a character");

            text = text[read..];
            Flush();
        }
    }
}

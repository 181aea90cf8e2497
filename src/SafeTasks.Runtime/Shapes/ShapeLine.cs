namespace SafeTasks.Shapes;

/// <summary>A position in one line of a shape's text.</summary>
internal struct ShapeLine(string line, int index)
{
    private int _position;

    public bool AtEnd => Peek() == '\0';

    public bool IsHeader => char.IsLetter(Peek());

    public bool Take(char expected)
    {
        if (Peek() != expected)
            return false;
        _position++;
        return true;
    }

    public string Word()
    {
        Peek();
        var start = _position;
        while (_position < line.Length && (char.IsLetterOrDigit(line[_position]) || line[_position] is '_' or '.' or '-' or '%'))
            _position++;
        return line[start.._position];
    }

    public void Require(char expected)
    {
        if (!Take(expected))
            throw Fault($"expected '{expected}'");
    }

    public void RequireEnd()
    {
        if (!AtEnd)
            throw Fault("unexpected text");
    }

    public readonly ShapeFormatException Fault(string reason) => new(index, reason);

    private char Peek()
    {
        while (_position < line.Length && char.IsWhiteSpace(line[_position]))
            _position++;
        return _position < line.Length ? line[_position] : '\0';
    }
}

internal sealed class ShapeFormatException(int line, string reason) : FormatException(reason)
{
    /// <summary>Counted from zero.</summary>
    public int Line { get; } = line;
}

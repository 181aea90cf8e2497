using System.Text;

namespace SafeTasks.Generator.Emit;

/// <summary>Writes indented C#, with one blank line between members and none at the edges of a block.</summary>
internal sealed class CodeWriter
{
    private readonly StringBuilder _text = new();
    private int _depth;
    private bool _wantsBlankLine;
    private bool _isBlockEmpty = true;

    /// <summary>For a file that holds the user's own code, and so cannot have its lines broken afterwards.</summary>
    public bool BreaksLines { get; init; }

    public void Line(string line)
    {
        var indent = line.Length == 0 ? 0 : 4 * _depth;
        if (BreaksLines)
            Verbatim(LineBreaker.Fit(new string(' ', indent) + line));
        else
            Verbatim(line, indent);
    }

    /// <summary>A line, or several, that ignore the block's indentation.</summary>
    public void Verbatim(string text, int indent = 0)
    {
        if (_wantsBlankLine && !_isBlockEmpty)
            _text.Append('\n');
        _text.Append(' ', indent).Append(text).Append('\n');
        _wantsBlankLine = false;
        _isBlockEmpty = false;
    }

    public void Lines(IEnumerable<string> lines)
    {
        foreach (var line in lines)
            Line(line);
    }

    public void BlankLine() => _wantsBlankLine = true;

    public void Indented(string line) => Line("    " + line);

    public void Arrow(string signature, string expression)
    {
        Line($"{signature} => {expression};");
        BlankLine();
    }

    public void List(string before, IReadOnlyList<string> items, string after) => Line($"{before}({string.Join(", ", items)}){after}");

    public Block Open(string? header = null, string close = "}")
    {
        if (header is not null)
            Line(header);
        Line("{");
        (_depth, _isBlockEmpty) = (_depth + 1, true);
        return new Block(this, close);
    }

    public override string ToString() => _text.ToString();

    private void Close(string close)
    {
        (_depth, _wantsBlankLine) = (_depth - 1, false);
        Line(close);
        BlankLine();
    }

    internal readonly struct Block(CodeWriter writer, string close) : IDisposable
    {
        public void Dispose() => writer.Close(close);
    }
}

using StorageEval.Core.Input;

namespace StorageEval.Data.Tables;

/// <summary>Splits delimited text into rows. A quote counts only at the start of a cell, so <c>5" pipe</c> is plain text.</summary>
internal sealed class RowSplitter(TextReader reader, string name, char separator)
{
    private const int MaxRowLength = 1 << 20;

    private readonly char[] _buffer = new char[1 << 14];
    private readonly List<int> _ends = [];
    private char[] _text = new char[1 << 14];
    private int _position;
    private int _filled;
    private int _length;
    private int _line = 1;
    private int _firstLine;

    private int CellStart => _ends.Count == 0 ? 0 : _ends[^1];

    /// <summary>The next row that is not blank, or null at the end.</summary>
    public Row? Next()
    {
        while (HasMore())
        {
            (_firstLine, _length) = (_line, 0);
            _ends.Clear();
            ReadCells();
            if (!_text.AsSpan(0, _length).IsWhiteSpace())
                return new Row(_firstLine, new string(_text, 0, _length), [.. _ends]);
        }

        return null;
    }

    private void ReadCells()
    {
        while (HasMore())
        {
            CopyUnquoted();
            if (_position == _filled)
                continue;
            var mark = _buffer[_position++];
            if (mark != '"')
            {
                EndLine(mark);
                break;
            }

            if (_text.AsSpan(CellStart.._length).IsWhiteSpace())
                CopyQuoted();
            else
                Append(mark);
        }

        _ends.Add(_length);
    }

    // Nearly all of a large file passes through this loop.
    private void CopyUnquoted()
    {
        var rest = _buffer.AsSpan(_position.._filled);
        var plain = rest.IndexOfAny('\n', '\r', '"') is >= 0 and var stop ? rest[..stop] : rest;
        Reserve(plain.Length);
        var (text, length, divider) = (_text, _length, separator);
        foreach (var character in plain)
        {
            if (character == divider)
                _ends.Add(length);
            else
                text[length++] = character;
        }

        (_length, _position) = (length, _position + plain.Length);
    }

    private void CopyQuoted()
    {
        while (_length < MaxRowLength && HasMore())
        {
            var character = _buffer[_position++];
            if (character == '"' && !Skip('"'))
                return;
            if (character is '\r' or '\n')
                EndLine(character);
            Append(character == '\r' ? '\n' : character);
        }

        throw Refusal("a quote opens here and is not closed.");
    }

    private void EndLine(char mark)
    {
        if (mark == '\r')
            Skip('\n');
        if (++_line == int.MaxValue)
            throw Refusal("the file has more lines than the limit of two billion.");
    }

    private bool Skip(char expected)
    {
        var isNext = HasMore() && _buffer[_position] == expected;
        _position += isNext ? 1 : 0;
        return isNext;
    }

    private void Append(char character)
    {
        Reserve(1);
        _text[_length++] = character;
    }

    private void Reserve(int count)
    {
        if (_length + _ends.Count + count > MaxRowLength)
            throw Refusal(
                $"the row is over {MaxRowLength:N0} characters long, which is the limit; check that each quote is closed."
            );
        if (_length + count > _text.Length)
            Array.Resize(ref _text, 2 * (_length + count));
    }

    private bool HasMore()
    {
        if (_position == _filled)
            (_position, _filled) = (0, reader.Read(_buffer));
        return _filled > 0;
    }

    private InputException Refusal(string cause) => new(new Place(name, _firstLine), cause);
}

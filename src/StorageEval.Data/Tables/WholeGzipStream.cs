using System.IO.Compression;

namespace StorageEval.Data.Tables;

/// <summary>
/// Unpacks gzip, and fails on a download that was cut short, where <see cref="GZipStream"/> ends quietly. A known member
/// is put after the file: its text comes out last only if the file was whole.
/// </summary>
internal sealed class WholeGzipStream(Stream packed)
    : ForwardStream(new GZipStream(new Sealed(packed), CompressionMode.Decompress))
{
    private const int HeldBytes = 1 << 15;

    private readonly byte[] _window = new byte[2 * HeldBytes];
    private int _start;
    private int _end;
    private bool _isAtEnd;

    private static ReadOnlySpan<byte> Seal => "whole"u8;

    // The last bytes are held back until the seal is seen, so that a broken tail is never taken for rows.
    public override int Read(byte[] buffer, int offset, int count)
    {
        if (!_isAtEnd && _end - _start <= HeldBytes)
            Refill();
        count = Math.Min(count, _end - _start - (_isAtEnd ? 0 : HeldBytes));
        Array.Copy(_window, _start, buffer, offset, count);
        _start += count;
        return count;
    }

    private void Refill()
    {
        Array.Copy(_window, _start, _window, 0, _end - _start);
        (_start, _end) = (0, _end - _start);
        _end += Inner.ReadAtLeast(_window.AsSpan(_end), _window.Length - _end, throwOnEndOfStream: false);
        _isAtEnd = _end < _window.Length;
        if (_isAtEnd)
            _end = _window.AsSpan(0, _end).EndsWith(Seal)
                ? _end - Seal.Length
                : throw new InvalidDataException("its end is missing; download it again.");
    }

    private sealed class Sealed(Stream packed) : ForwardStream(packed)
    {
        private readonly MemoryStream _seal = Packed();

        public override int Read(byte[] buffer, int offset, int count) =>
            Inner.Read(buffer, offset, count) is > 0 and var read ? read : _seal.Read(buffer, offset, count);

        private static MemoryStream Packed()
        {
            var member = new MemoryStream();
            using (var gzip = new GZipStream(member, CompressionLevel.Fastest, leaveOpen: true))
                gzip.Write(Seal);
            member.Position = 0;
            return member;
        }
    }
}

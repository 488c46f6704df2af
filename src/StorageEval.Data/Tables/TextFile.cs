using System.Text;
using StorageEval.Core.Input;

namespace StorageEval.Data.Tables;

/// <summary>Opens text in whichever encoding it was saved.</summary>
internal static class TextFile
{
    private const int SampleBytes = 1 << 12;

    /// <param name="open">Gives the bytes from their start, each time.</param>
    /// <param name="name">What a message calls the file.</param>
    /// <param name="findings">Is warned if the encoding has to be guessed.</param>
    public static StreamReader Open(Func<Stream> open, string name, Findings? findings = null)
    {
        var sample = new byte[SampleBytes];
        using (var stream = open())
            sample = sample[..stream.ReadAtLeast(sample, sample.Length, throwOnEndOfStream: false)];
        var encoding = sample switch
        {
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
            [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new InputException(
                new Place(name),
                "this is a workbook in the old .xls format, or one with a password; save it as plain .xlsx or CSV."
            ),
            _ when sample.Contains((byte)0) => throw new InputException(
                new Place(name),
                "this is not a text file; expected YAML for a scenario, and CSV, gzip, zip, xlsx or Parquet for data."
            ),
            _ => Encoding.GetEncoding(
                "utf-8",
                EncoderFallback.ReplacementFallback,
                new WesternFallback(name, findings)
            ),
        };
        return new StreamReader(open(), encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 14);
    }

    /// <summary>Reads bytes that are not UTF-8 as Windows-1252, one by one, so that a stray byte spoils nothing else.</summary>
    private sealed class WesternFallback(string name, Findings? findings) : DecoderFallback
    {
        private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

        public override int MaxCharCount => 1;

        public override DecoderFallbackBuffer CreateFallbackBuffer() =>
            new Replacement(bytes =>
            {
                findings?.Warn(
                    $"{name} holds text that is not UTF-8, which was read as Windows-1252. If a name looks garbled, save the file as UTF-8."
                );
                return Western.GetString(bytes);
            });
    }

    private sealed class Replacement(Func<byte[], string> decode) : DecoderFallbackBuffer
    {
        private string _text = "";
        private int _next;

        public override int Remaining => _text.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            (_text, _next) = (decode(bytesUnknown), 0);
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

        public override bool MovePrevious() => _next > 0 && --_next >= 0;
    }
}

using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace StorageEval.Data.Tables;

/// <summary>How a file writes numbers. It is settled for all its cells together, since 1,234 alone could be either.</summary>
internal sealed partial record NumberFormat(bool HasDecimalComma)
{
    public const string Undecided =
        "numbers such as 1,234 or 1.234 could have a decimal mark or a thousands separator, and none in the file settles it; "
        + "save the file with commas between cells and decimal points.";

    // So many digits are a whole number that a double holds exactly.
    private const int ExactDigits = 15;

    private static readonly double[] PowersOfTen =
    [
        1,
        1e1,
        1e2,
        1e3,
        1e4,
        1e5,
        1e6,
        1e7,
        1e8,
        1e9,
        1e10,
        1e11,
        1e12,
        1e13,
        1e14,
    ];

    public static NumberFormat Point { get; } = new(false);

    public static NumberFormat Comma { get; } = new(true);

    /// <summary>The format that most cells demand, or null if the cells read differently in the two and none decides.</summary>
    public static NumberFormat? Of(IEnumerable<string> cells, char separator)
    {
        var (points, commas, isOpen) = (0, 0, false);
        foreach (var cell in cells.Where(cell => cell.AsSpan().ContainsAny('.', ',')))
        {
            var (point, comma) = (Point.Parse(cell), Comma.Parse(cell));
            points += point is not null && comma is null ? 1 : 0;
            commas += point is null && comma is not null ? 1 : 0;
            isOpen |= point != comma && (separator == ';' || (separator != ',' && cell.Contains(',')));
        }

        return commas > points ? Comma
            : points > 0 || !isOpen ? Point
            : null;
    }

    public static bool IsNumber(string cell) => (Point.Parse(cell) ?? Comma.Parse(cell)) is not null;

    /// <summary>Whether the cell is one of the usual ways to say that there is no value.</summary>
    public static bool IsMissing(string cell) =>
        cell.ToUpperInvariant() is "" or "-" or "--" or "NA" or "N/A" or "#N/A" or "N/E" or "NAN" or "NULL" or "NONE";

    public double? Parse(string cell)
    {
        if (!(HasDecimalComma && cell.Contains('.')) && Plain(cell) is { } plain)
            return plain;
        if (!cell.AsSpan().ContainsAnyInRange('0', '9'))
            return null;
        var text = Currency().Replace(cell, "").Replace('\u2212', '-').Trim();
        if (text is ['(', .. var owed, ')'])
            text = "-" + owed.Trim();
        if (HasDecimalComma)
            text = string.Concat(
                text.Select(mark =>
                    mark switch
                    {
                        ',' => '.',
                        '.' => ',',
                        _ => mark,
                    }
                )
            );
        return Plain(
            Grouped().IsMatch(text)
                ? string.Concat(text.Where(mark => char.IsAsciiDigit(mark) || mark is '.' or '-'))
                : text
        );
    }

    public static double? Plain(ReadOnlySpan<char> text) =>
        Short(text)
        ?? (
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
                ? number
                : null
        );

    // Nearly all numbers are a few digits and a point. One division of two exact values rounds them as the general parser does.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double? Short(ReadOnlySpan<char> text)
    {
        var isNegative = text is ['-', ..];
        var digits = isNegative ? text[1..] : text;
        if (digits.Length is 0 or > ExactDigits)
            return null;
        var (whole, decimals) = (0L, 0);
        for (var index = 0; index < digits.Length; index++)
        {
            if (char.IsAsciiDigit(digits[index]))
                whole = (10 * whole) + (digits[index] - '0');
            else if (digits[index] == '.' && decimals == 0 && index < digits.Length - 1)
                decimals = digits.Length - 1 - index;
            else
                return null;
        }

        var size = whole / PowersOfTen[decimals];
        return isNegative ? -size : size;
    }

    [GeneratedRegex(@"(?<=^[-\u2212(]?)([$€£¥]|USD|EUR|GBP)\s*|\s*([$€£¥]|USD|EUR|GBP)(?=\)?$)")]
    private static partial Regex Currency();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([,'’\s][0-9]{3})+(\.[0-9]*)?$")]
    private static partial Regex Grouped();
}

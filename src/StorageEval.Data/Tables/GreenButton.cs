using System.Xml;
using System.Xml.Linq;
using StorageEval.Core.Input;

namespace StorageEval.Data.Tables;

/// <summary>Reads a Green Button (ESPI) feed of one electricity meter as a table.</summary>
internal static class GreenButton
{
    private const long MaxCharacters = 200_000_000;
    private const string WattHours = "72";
    private const string Delivered = "1";

    private static readonly XNamespace Espi = "http://naesb.org/espi";

    public static Table Read(Func<Stream> open, string name) => TableFiles.Undamaged(name, () =>
        {
            using var stream = open();
            using var reader = XmlReader.Create(
                stream,
                new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, MaxCharactersInDocument = MaxCharacters }
            );
            if (reader.MoveToContent() != XmlNodeType.Element || reader.LocalName != "feed")
                throw new InputException(
                    new Place(name),
                    "this is XML or a web page, not a Green Button feed; download the data as CSV."
                );
            var feed = XElement.Load(reader, LoadOptions.SetLineInfo);
            if (
                feed.Descendants(Espi + "ReadingType").ToList() is not [var type]
                || type.Element(Espi + "uom")?.Value != WattHours
                || (type.Element(Espi + "flowDirection")?.Value ?? Delivered) != Delivered
            )
            {
                throw new InputException(
                    new Place(name),
                    "a Green Button feed must hold one kind of reading: electricity delivered, in Wh."
                );
            }

            var multiplier = Math.Pow(10, (int?)type.Element(Espi + "powerOfTenMultiplier") ?? 0);
            var rows = feed.Descendants(Espi + "IntervalReading")
                .Select(reading => new Row(
                    ((IXmlLineInfo)reading).LineNumber,
                    [
                        $"{DateTimeOffset.FromUnixTimeSeconds((long)reading.Descendants(Espi + "start").First()):u}",
                        $"{(double?)reading.Element(Espi + "value") * multiplier}",
                    ]
                ));

            // The header takes line 0, since a whole feed may stand on line 1.
            return new Table(name, ',', [new Row(0, ["start", "Green Button (Wh)"]), .. rows]);
        });
}

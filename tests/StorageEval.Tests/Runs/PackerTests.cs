using System.Runtime.Serialization;
using System.Text.Json.Nodes;
using MessagePack;
using NodaTime;
using StorageEval.Data.Packing;

namespace StorageEval.Tests.Runs;

public class PackerTests
{
    private enum Side
    {
        Buy,
        Sell,
    }

    private interface IShape
    {
        double Area { get; }
    }

    [Fact]
    public void Numbers_keep_every_bit()
    {
        double[] numbers = [0.1 + 0.2, -0.0, double.NaN, double.Epsilon, double.NegativeInfinity];

        var (array, list, single) = Copy((numbers, numbers.ToList(), -0.0));

        Assert.Equal(numbers.Select(BitConverter.DoubleToInt64Bits), array.Select(BitConverter.DoubleToInt64Bits));
        Assert.Equal(numbers.Select(BitConverter.DoubleToInt64Bits), list.Select(BitConverter.DoubleToInt64Bits));
        Assert.True(double.IsNegative(single));
    }

    [Fact]
    public void Times_and_zones_travel()
    {
        var zone = DateTimeZoneProviders.Tzdb["America/New_York"];
        var times = (
            Instant.FromUtc(2024, 11, 3, 5, 30).InZone(zone),
            Duration.FromMinutes(5),
            (LocalDate?)new LocalDate(2024, 2, 29),
            DateTimeZone.Utc,
            2..^1,
            Side.Sell
        );

        Assert.Equal(times, Copy(times));
    }

    [Fact]
    public void Private_state_and_derived_types_travel_and_what_is_marked_stays_behind()
    {
        var square = new Square(3) { Cache = [1] };
        square.Grow();

        var shapes = Copy<IReadOnlyList<IShape?>>([square, new Strip(5), null]);

        Assert.Equal([16, 5, null], shapes.Select(shape => shape?.Area));
        Assert.Null(((Square)shapes[0]!).Cache);
    }

    [Fact]
    public void What_is_shared_is_sent_once_and_stays_shared()
    {
        var (prices, square) = (new double[1000], new Square(1));
        var message = Enumerable.Repeat((prices, (IShape)square), 100).ToArray();

        var copy = Copy(message);

        Assert.InRange(Packer.Pack(message).Length, 8000, 9000);
        Assert.Same(copy[0].prices, copy[99].prices);
        Assert.Same(copy[0].Item2, copy[99].Item2);
    }

    [Fact]
    public void Dictionaries_keep_their_order_and_their_regard_for_case()
    {
        var names = Copy<IReadOnlyDictionary<string, int>>(
            new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase) { ["z"] = 1, ["a"] = 2 }
        );

        Assert.Equal(["z", "a"], names.Keys);
        Assert.Equal(2, names["A"]);
        Assert.Equal(0.1, (double)Copy(new JsonObject { ["x"] = 0.1 })["x"]!);
    }

    [Fact]
    public void What_is_not_plain_data_is_refused()
    {
        Assert.Throws<MessagePackSerializationException>(() => Packer.Pack<Func<int>>(() => 1));
        Assert.Throws<MessagePackSerializationException>(() => Packer.Pack<object>(new MemoryStream()));
    }

    [Fact]
    public void Data_of_another_shape_is_refused_though_its_values_would_fit()
    {
        var fault = Assert.Throws<MessagePackSerializationException>(() =>
            Packer.Unpack<Square>(Packer.Pack(new Strip(1)))
        );

        Assert.Contains("another build", fault.ToString());
    }

    private static T Copy<T>(T value) => Packer.Unpack<T>(Packer.Pack(value));

    private readonly record struct Strip(double Area) : IShape;

    private sealed class Square(double side) : IShape
    {
        public double Area => side * side;

        [IgnoreDataMember]
        public List<int>? Cache { get; init; }

        public void Grow() => side++;
    }
}

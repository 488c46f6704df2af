using System.Diagnostics;
using System.IO.Compression;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Data;

namespace StorageEval.Benchmarks;

/// <summary>One node out of a 1 GB long file. Arguments: <c>pjm</c> (long rows) or <c>ercot</c> (short rows), then optionally <c>gzip</c>.</summary>
internal sealed class ReaderBenchmark : IBenchmark
{
    private const double Bytes = 1e9;

    public string Name => "reader";

    public Task RunAsync(string[] arguments)
    {
        var path = Path.GetTempFileName();
        try
        {
            var hours = Write(path, arguments.Contains("ercot"), arguments.Contains("gzip"));
            var clock = Stopwatch.StartNew();
            var series = new InputFiles().ReadSeries(
                new SeriesSettings { File = [new(path, default)], Node = "NODE_500" },
                Quantity.PricePerMwh,
                null,
                new Findings()
            );
            var seconds = clock.Elapsed.TotalSeconds;
            Console.WriteLine(
                $"{series.Values.Length:N0} of {hours:N0} hours read in {seconds:F1} s: {Bytes / 1e6 / seconds:F0} MB/s of text, peak {Bench.PeakMegabytes:F0} MB."
            );
        }
        finally
        {
            File.Delete(path);
        }

        return Task.CompletedTask;
    }

    private static int Write(string path, bool isErcot, bool isGzip)
    {
        using var file = File.Create(path);
        using var writer = new StreamWriter(
            isGzip ? new GZipStream(file, CompressionLevel.Fastest) : file,
            bufferSize: 1 << 16
        );
        writer.WriteLine(
            isErcot
                ? "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag"
                : "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,voltage,equipment,type,zone,"
                    + "system_energy_price_da,total_lmp_da,congestion_price_da,marginal_loss_price_da,row_is_current,version_nbr"
        );
        var random = new Random(1);
        var tails = Enumerable
            .Range(0, 10_000)
            .Select(node =>
                isErcot
                    ? $"NODE_{node},{random.NextDouble() * 99:F2},N\n"
                    : $"{node},NODE_{node},138 KV,T1,LOAD,AEP,20.62,{random.NextDouble() * 99:F6},0.690996,-0.007317,True,1\n"
            )
            .ToList();

        // From April, so that the file ends before the clocks change.
        var hours = 0;
        for (var written = 0L; written < Bytes; hours++)
        {
            var time = new DateTime(2024, 4, 1).AddHours(hours);
            var stamps = isErcot
                ? $"{time:MM/dd/yyyy},{time.Hour + 1:00}:00,"
                : $"{time.AddHours(4):M/d/yyyy h:mm:ss tt},{time:M/d/yyyy h:mm:ss tt},";
            foreach (var tail in tails)
            {
                writer.Write(stamps);
                writer.Write(tail);
                written += stamps.Length + tail.Length;
            }
        }

        return hours;
    }
}

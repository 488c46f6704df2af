using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using StorageEval.Benchmarks;

var job = Job.ShortRun.WithIterationCount(8).WithToolchain(InProcessEmitToolchain.Instance);
BenchmarkRunner.Run<DayOfArbitrage>(DefaultConfig.Instance.AddJob(job), args);

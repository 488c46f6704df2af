using NodaTime;
using StorageEval.Optimization;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Retail;
using StorageEval.Optimization.Services;
using StorageEval.Optimization.Sites;
using static StorageEval.Tests.Tariffs.SiteCase;
using static StorageEval.Tests.Tariffs.TariffCase;

namespace StorageEval.Tests.Tariffs;

/// <summary>The kernel's search and the OR-Tools formulation share no arithmetic.</summary>
public class KernelBillTests
{
    [Fact]
    public void The_kernel_proves_the_same_optimum_as_OR_Tools()
    {
        var random = new Random(11);
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        for (var trial = 0; trial < 300; trial++)
        {
            var (sizeKw, timeline) = (
                Math.Pow(10, Between(0, 5)),
                Days(new LocalDate(2024, 1, 5), 2, trial % 2 == 0 ? 60 : 30)
            );
            var charges = Enumerable
                .Range(0, random.Next(5))
                .Select(_ =>
                    $"{{hours: {random.Next(12)}-{random.Next(12, 25)}, price_per_kw: {Math.Pow(10, Between(-2, 1.5))}, minimum_kw: {Math.Max(0, Between(-2, 1)) * sizeKw}}}"
                );
            var tariff = Read(
                $$"""
                energy: [{hours: 9-15, price_per_kwh: {{Between(0, 0.5)}}}, {{Between(0, 0.2)}}]
                demand: [{{string.Join(", ", charges)}}]
                taxes: {name: tax, share: 0.1}
                export: {{(trial % 5 == 0 ? "net-metering" : "none")}}
                """
            );
            var levels = trial % 3 == 0 ? 4 : 1000;
            var site = Customer(
                tariff.On(timeline),
                [
                    .. Enumerable
                        .Range(0, timeline.Count)
                        .Select(_ => sizeKw * ((trial % 5 == 0 ? 0.4 : 0) + ((double)random.Next(levels) / levels))),
                ]
            );
            var powerKw = sizeKw * Math.Pow(10, Between(-2, trial % 5 == 0 ? -0.2 : 0.3));
            var battery = Battery(
                powerKw,
                powerKw * Between(0.2, 5),
                trial % 7 == 0 ? 1 : Between(0.7, 1),
                random.Next(3) / 2.0
            ) with
            {
                WearCostPerMwh = Math.Max(0, Between(-50, 80)),
            };
            IService[] carbon =
            [
                new CarbonPriceService([.. site.LoadKw.Select(_ => trial % 4 == 0 ? Between(0, 60) : 0)]),
            ];

            var quick = new SiteRun(site).TryKernel(
                new(0, timeline.Count, timeline.Count),
                [battery],
                [battery.InitialMwh],
                carbon,
                new SolverOptions()
            );

            Assert.True(quick is not null, $"trial {trial} left the kernel");
            Assert.Equal(Gain(SolverChoice.Ortools), Gain(SolverChoice.Auto), 1e-6 * powerKw);

            double Gain(SolverChoice solver)
            {
                var operation = SiteOperation.Run(
                    site,
                    battery,
                    _ => carbon,
                    new SolverOptions(solver),
                    TestContext.Current.CancellationToken
                );
                Assert.Empty(operation.Site.AuditViolations);
                Assert.Equal(1, operation.Site.ExactMonths);
                var avoided = ((CarbonPriceService)carbon[0]).PricePerMwh.Select(
                    (price, step) =>
                        price * (operation.DischargeMw[step] - operation.ChargeMw[step]) * timeline.StepHours
                );
                return operation.Site.Saving + operation.Earned.Values.Sum() + avoided.Sum();
            }
        }
    }

    [Fact]
    public void Both_solvers_roll_alike()
    {
        var (timeline, random) = (Days(new LocalDate(2024, 1, 29), 6), new Random(5));
        var calendar = Read(
                "{energy: [{hours: 14-19, price_per_kwh: 0.3}, 0.1], demand: [{price_per_kw: 10, ratchet: 0.9}, {hours: 14-19, price_per_kw: 6}]}"
            )
            .On(timeline);
        double[] loadKw =
        [
            .. Enumerable
                .Range(0, timeline.Count)
                .Select(step => 80 + (40 * Math.Sin((step - 9) * Math.PI / 12)) + (15 * random.NextDouble())),
        ];
        var site = new Site(
            new SiteTerms(calendar, SiteOwner.Customer, false, PersistenceTerms.On(timeline, 14, 8)),
            loadKw
        );

        var (quick, general) = (
            site.Operate(Battery(20, 50, 0.9)),
            site.Operate(Battery(20, 50, 0.9), SolverChoice.Ortools)
        );

        Assert.Equal(general.Site.Saving, quick.Site.Saving, 1e-4);
    }
}

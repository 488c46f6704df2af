using NodaTime;
using StorageEval.Core.Auditing;
using StorageEval.Core.Time;
using StorageEval.Studies.RenewableMix;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Planning;

/// <summary>
/// Three hours of a 1 MW load, with 4 MW of wind in the first. The store has 2 MW and 3 MWh, and loses a quarter of its
/// energy each hour.
/// </summary>
public class MixAuditTests
{
    private static readonly MixProblem Problem = new(
        new MixWeather(
            StepHours: 1,
            WarmUpSteps: 0,
            LoadMw: [1, 1, 1],
            Factors:
            [
                [1, 0, 0],
            ]
        ),
        [new MixAxis("wind", 4, 2, 1)],
        new MixStore(new MixAxis("store", 2, 2, 1), new MixAxis("store", 3, 2, 1), 0.8, LossPerHour: 0.25)
    );

    private readonly MixStep[] _steps =
    [
        new(LoadMw: 1, GenerationMw: 4, StorageMw: -2, SpillMw: 1, BackupMw: 0, SocMwh: 1.5),
        new(LoadMw: 1, GenerationMw: 0, StorageMw: 1, SpillMw: 0, BackupMw: 0, SocMwh: 0.1875),
        new(LoadMw: 1, GenerationMw: 0, StorageMw: 0.15, SpillMw: 0, BackupMw: 0.85, SocMwh: 0),
    ];

    [Fact]
    public void The_true_dispatch_passes() => Assert.Empty(Audit());

    [Theory]
    [InlineData(0, -2, 0, 0, 1.5, "supply is 2")]
    [InlineData(0, -2, 1, 0, 2, "energy balance")]
    [InlineData(0, -3, 0, 0, 2.25, "physical power is 3")]
    [InlineData(0, -2, 2, 1, 1.5, "storage power is -2")]
    [InlineData(2, 0.95, 0, 0.05, -0.75, "stored energy is -1")]
    [InlineData(1, 0.8, 0, 0.2, 0.375, "the coverage in steps is 2 but should be 1")]
    public void A_planted_fault_is_caught(
        int step,
        double storageMw,
        double spillMw,
        double backupMw,
        double socMwh,
        string words
    )
    {
        _steps[step] = _steps[step] with
        {
            StorageMw = storageMw,
            SpillMw = spillMw,
            BackupMw = backupMw,
            SocMwh = socMwh,
        };

        Violations.AssertOneSays(words, Audit());
    }

    [Fact]
    public void A_mix_that_misses_its_target_is_caught() =>
        Violations.AssertOneSays("the count of covered steps is 2", Audit(target: 0.7));

    private List<string> Audit(double target = 2.0 / 3)
    {
        var hours = new Timeline(DateTimeZone.Utc, Instant.FromUtc(2025, 1, 1, 0, 0), Duration.FromHours(1), 3);
        var result = new MixResult(Problem, target, [1, 1, 1], hours, new MixCostSettings());
        var log = new AuditLog("The period");
        MixAudit.Check(result, _steps, log);
        return log.Violations;
    }
}

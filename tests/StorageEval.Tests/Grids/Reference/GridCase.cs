namespace StorageEval.Tests.Grids.Reference;

/// <summary>A grid and its fleet in plain numbers, from which both a scenario and a reference program are made.</summary>
/// <param name="Units">The generators.</param>
/// <param name="LoadMw">By bus, then by step. The steps make whole days.</param>
internal sealed record GridCase(CaseUnit[] Units, params double[][] LoadMw)
{
    public int StepMinutes { get; init; } = 60;

    public CaseLine[] Lines { get; init; } = [];

    public CaseRenewable[] Renewables { get; init; } = [];

    public CaseStore[] Stores { get; init; } = [];

    /// <summary>A product that generators and storage both sell.</summary>
    public CaseReserve? Reserve { get; init; }

    /// <summary>One zone's load in real time, where the forecast errs.</summary>
    public double[]? ActualLoadMw { get; init; }

    public double MipGap { get; init; }

    public int LookaheadHours { get; init; } = 12;

    public int Buses => LoadMw.Length;

    public int Steps => LoadMw[0].Length;

    public int StepsPerDay => 24 * 60 / StepMinutes;

    public double StepHours => StepMinutes / 60.0;

    /// <summary>An hourly series made of runs of equal values.</summary>
    public static double[] Hourly(params (int Hours, double Mw)[] runs) =>
        [.. runs.SelectMany(run => Enumerable.Repeat(run.Mw, run.Hours))];
}

internal sealed record CaseUnit(double MaxMw, double CostPerMwh)
{
    public int Bus { get; init; }

    public double MinMw { get; init; }

    /// <summary>Per hour, times MW squared.</summary>
    public double QuadraticCost { get; init; }

    /// <summary>The reference uses it only to size reserves, so it must let a unit cross its range in a step.</summary>
    public double? RampMwPerHour { get; init; }

    /// <summary>Null for a unit that must run.</summary>
    public CaseCommitment? Commitment { get; init; }
}

/// <summary>The terms of a unit that may start and stop. It has been in its first state for a long time.</summary>
internal sealed record CaseCommitment(bool BeginsOn)
{
    public double StartCost { get; init; }

    public double NoLoadCostPerHour { get; init; }

    public int MinUpHours { get; init; } = 1;

    public int MinDownHours { get; init; } = 1;
}

internal sealed record CaseLine(int From, int To, double LimitMw, double Reactance = 0.1);

internal sealed record CaseRenewable(int Bus, double[] AvailableMw);

internal sealed record CaseStore(double PowerMw, double EnergyMwh, double InitialSoc = 0.5)
{
    public int Bus { get; init; }

    public double ChargeEfficiency { get; init; } = 0.95;

    public double DischargeEfficiency { get; init; } = 0.95;

    public double DegradationCostPerMwh { get; init; }
}

internal sealed record CaseReserve(bool IsUp, double RequirementMw, double ResponseMinutes, double SustainHours);

/// <summary>How the fleet trades.</summary>
/// <param name="Bids">The form of bid.</param>
/// <param name="RealTimeMinutes">The step of the real-time market, if there is one.</param>
/// <param name="Conduct">The owner's conduct.</param>
internal sealed record Trading(string Bids, int? RealTimeMinutes = null, string Conduct = "competitive");

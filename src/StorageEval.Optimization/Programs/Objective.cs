using System.Runtime.InteropServices;

namespace StorageEval.Optimization.Programs;

/// <summary>What a program maximises: constant + Σ (gain x - square cost x²).</summary>
internal sealed class Objective
{
    /// <summary>Large enough that a cent still counts beside a price spike.</summary>
    public const double LargestScaledGain = 1000;

    private readonly List<double> _gains = [];
    private readonly List<double> _squareCosts = [];
    private double _constant;

    public ReadOnlySpan<double> Gains => CollectionsMarshal.AsSpan(_gains);

    public ReadOnlySpan<double> SquareCosts => CollectionsMarshal.AsSpan(_squareCosts);

    public double Constant => _constant;

    public bool IsQuadratic { get; private set; }

    public void Clear()
    {
        CollectionsMarshal.AsSpan(_gains).Clear();
        CollectionsMarshal.AsSpan(_squareCosts).Clear();
        _constant = 0;
        IsQuadratic = false;
    }

    public void Add(Variable variable, double gain) => _gains[variable.Index] += gain;

    public void Add(Linear expression, double gain = 1)
    {
        foreach (var term in expression.Terms)
            Add(term.Variable, term.Coefficient * gain);
        _constant += expression.Constant * gain;
    }

    /// <summary>Subtracts cost × (variable - centre)².</summary>
    public void SubtractSquare(Variable variable, double cost, double centre = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(cost);
        _squareCosts[variable.Index] += cost;
        _gains[variable.Index] += 2 * cost * centre;
        _constant -= cost * centre * centre;
        IsQuadratic |= cost > 0;
    }

    public double At(double[] values)
    {
        var sum = _constant;
        for (var index = 0; index < values.Length; index++)
            sum += (_gains[index] - _squareCosts[index] * values[index]) * values[index];
        return sum;
    }

    /// <summary>The money that solvers count as one.</summary>
    public double Unit(IReadOnlyList<Column> columns)
    {
        var largestGain = 0.0;
        var largestSquare = 0.0;
        for (var index = 0; index < columns.Count; index++)
        {
            var unit = columns[index].Unit;
            largestGain = Math.Max(largestGain, Math.Abs(_gains[index]) * unit);
            largestSquare = Math.Max(largestSquare, _squareCosts[index] * unit * unit);
        }

        var largest = largestGain > 0 ? largestGain : largestSquare;
        return largest > 0 ? largest / LargestScaledGain : 1;
    }

    /// <summary>Makes room for one more variable.</summary>
    public void Grow()
    {
        _gains.Add(0);
        _squareCosts.Add(0);
    }
}

using System.Text;

namespace StorageEval.Core;

/// <summary>
/// A random stream (SplitMix64) that depends only on the scenario's seed and a name, so that draws do not change with
/// the order of work, the machine or the runtime.
/// </summary>
internal sealed class StableRandom
{
    private ulong _state;

    public StableRandom(long seed, string name)
    {
        _state = Mix(unchecked((ulong)seed));
        foreach (var octet in Encoding.UTF8.GetBytes(name))
            _state = Mix(_state + 0x9E3779B97F4A7C15 + octet);
    }

    /// <summary>Uniform from 0 up to, but not including, 1.</summary>
    public double Uniform() => (Mix(_state += 0x9E3779B97F4A7C15) >> 11) / (double)(1UL << 53);

    public double Uniform(double min, double max) => min + ((max - min) * Uniform());

    /// <summary>Standard normal.</summary>
    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - Uniform())) * Math.Cos(2 * Math.PI * Uniform());

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}

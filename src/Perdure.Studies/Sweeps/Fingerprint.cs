using Perdure.Numerics;

namespace Perdure.Studies.Sweeps;

/// <summary>
/// A hash of text that is the same in every process: 64-bit FNV-1a, scrambled. It finds accidents, not forgeries.
/// </summary>
internal static class Fingerprint
{
    public static long Of(ReadOnlySpan<char> text, long seed = 0)
    {
        var hash = 0xCBF29CE484222325 ^ (ulong)RandomStream.Scramble(seed);
        foreach (var c in text)
            hash = (hash ^ c) * 0x100000001B3;
        return RandomStream.Scramble((long)hash);
    }
}

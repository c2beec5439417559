using System.Runtime.CompilerServices;

namespace Perdure.Numerics;

/// <summary>
/// A list that grows by small blocks.
/// One that doubles copies itself onto the large object heap, which only full collections free.
/// </summary>
internal sealed class BlockList<T>
{
    private const int Bits = 7, Mask = (1 << Bits) - 1;

    private readonly List<T[]> blocks = [];

    public int Count { get; private set; }

    public T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => blocks[index >> Bits][index & Mask];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        if ((Count & Mask) == 0)
            blocks.Add(new T[Mask + 1]);
        blocks[Count >> Bits][Count++ & Mask] = item;
    }
}

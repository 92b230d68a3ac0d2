using ModelLang.Runtime.Kernels;

namespace ModelLang.Runtime.Stepping;

/// <summary>Hands out arrays that stay in place for as long as this object is reachable.</summary>
internal sealed unsafe class Block
{
    private const int CacheLine = 64;
    private const int Page = 4096;
    private readonly List<AlignedArray<byte>> pages = [];
    private int used;

    /// <summary>Zeroed, and padded to whole cache lines so that vector loops need no remainder.</summary>
    public T* Take<T>(int length)
        where T : unmanaged
    {
        int bytes = checked(((length * sizeof(T)) + CacheLine - 1) / CacheLine * CacheLine);
        if (pages.Count == 0 || used + (long)bytes > pages[^1].Length)
        {
            pages.Add(new AlignedArray<byte>(Math.Max(bytes, Page)));
            used = 0;
        }

        used += bytes;
        return (T*)(pages[^1].Pointer + used - bytes);
    }
}

using System.Runtime.CompilerServices;

namespace ModelLang.Runtime.Kernels;

/// <summary>
/// Zeroed memory that never moves and starts on a cache line. <see cref="Pointer"/> is valid for as long as
/// this object is reachable, so keep it in a field of whatever uses the pointer.
/// </summary>
internal sealed unsafe class AlignedArray<T>
    where T : unmanaged
{
    private const int CacheLine = 64;
    private readonly T[] storage;
    private readonly int padding;

    public AlignedArray(int length)
    {
        Length = length;
        storage = GC.AllocateArray<T>(length + (CacheLine / sizeof(T)) + 2, pinned: true);
        padding = (int)(-(nint)Unsafe.AsPointer(ref storage[0]) & (CacheLine - 1));
    }

    public int Length { get; }

    public T* Pointer => (T*)((byte*)Unsafe.AsPointer(ref storage[0]) + padding);

    public Span<T> Span => new(Pointer, Length);
}

using System.Runtime.ExceptionServices;

namespace ModelLang.Compiler.Syntax;

/// <summary>Runs a recursion over deeply nested syntax, for which the caller's stack may be too small.</summary>
internal static class DeepStack
{
    // Reserved address space: only the pages that are touched take memory.
    private const int Bytes = 64 << 20;

    public static T Run<T>(Func<T> work)
    {
        T result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(Work, Bytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;

        void Work()
        {
            try
            {
                result = work();
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        }
    }
}

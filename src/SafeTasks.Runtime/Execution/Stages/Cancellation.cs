using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace SafeTasks.Engine;

internal static class Cancellation
{
    /// <summary>One comparison, which is cheap enough for every row. A token would be copied to the stack first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ThrowIfCancelled(this CancellationTokenSource source)
    {
        if (source.IsCancellationRequested)
            Throw();
    }

    [DoesNotReturn]
    private static void Throw() => throw new OperationCanceledException();
}
